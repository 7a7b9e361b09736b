/* One pass over a space, cheapest executions first. */
#pragma once

#include "sim/check/graph.h"

/* What all the passes of one check share. */
typedef struct {
    const CheckSettings *settings;
    Knowledge knowledge;
    double started, last_report;
    size_t most_bytes;
} Job;

double job_seconds(const Job *job);

typedef struct {
    Rules rules;
    const char *phase;
    bool judges_safety, judges_liveness;
    uint64_t max_states;  /* 0 for no limit */
    uint64_t more_states; /* to go on by after a violation, for the sake of the final values */
} Pass;

typedef struct {
    Outcome outcome; /* OUTCOME_RUNNING if nothing was violated */
    Spent spent;     /* by the cheapest violation */
    Cut cut;
    bool exhausted; /* it went on from every state that it kept */
    bool has_repeats, has_blurred;
    bool forced_switches, starving_loops;
    uint64_t states, transitions;
    Intern finals;

    bool has_path; /* a loop among interchangeable cores has none */
    ActionList path;
    size_t loop_start;
    bool cheapest_loop;
} Findings;

/* Starts again whenever the knowledge proves outdated. */
void search_run(Job *job, const Pass *pass, Findings *findings);
void findings_free(Findings *findings);

/* path.c: appends the actions of a run through the space. */
typedef struct {
    Space *space;
    ActionList *actions;
    uint8_t core_at[LIMIT_CORES]; /* which core of the real machine stands at each place */
    uint32_t state;
} Path;

/* Starts with the first move, whose actions are given. */
void path_start(Path *path, const Move *first, const ActionList *trace);

/* Adds the cheapest move to that state that leaves exactly `after` spent, and if `label` is not
 * NULL has that label. False if there is none. */
bool path_extend(Path *path, Spent before, uint32_t state, Spent after, const Label *label);
