/* Choosing the next action when no script or user does. Equal settings give equal runs. */
#pragma once

#include "sim/machine/machine.h"

typedef enum { SCHEDULE_ROUND_ROBIN, SCHEDULE_RANDOM, SCHEDULE_PCT } ScheduleKind;

typedef struct {
    ScheduleKind kind;
    uint64_t seed;
    uint64_t quantum;              /* rr: steps in each core's turn */
    uint32_t weights[LIMIT_CORES]; /* random: each core's share, at least 1 */
    uint64_t depth;                /* pct: one more than the changes of priority */
    uint64_t horizon;              /* pct: they fall within this many steps; 0 to measure a run */
    uint64_t slice;                /* a thread's steps before a queued one gets its core */
    /* The chance, from 0 to 1, of each before a step. */
    double irq_rate, switch_rate, evict_rate, reorder_rate;
    uint64_t most_irqs; /* in one run; 0 for any number */
} ScheduleSettings;

typedef struct Scheduler Scheduler;

/* Round-robin, a step at a time, injecting nothing. */
ScheduleSettings scheduler_defaults(void);

Scheduler *scheduler_new(const ScheduleSettings *settings);
void scheduler_free(Scheduler *scheduler);

/* An action that the machine accepts; false if no thread can go on by itself. The machine need not
 * be where the last choice left it. */
bool scheduler_next(Scheduler *scheduler, const Machine *machine, Action *action);

/* How long a plain round-robin run from here is, up to a bound: what a horizon of 0 stands for. */
uint64_t scheduler_horizon(const Machine *machine);

const char *scheduler_name(ScheduleKind kind); /* "rr", "random", "pct" */
