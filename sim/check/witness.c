#include "sim/check/witness.h"

#include <stdlib.h>

enum { SPARE_STATES = 300000, MOST_LAPS = 4, MOST_TRIES = 64 };

/* Applies actions until one is refused or the program has broken something. */
static size_t replay(Machine *machine, const ActionList *actions, size_t history_count) {
    size_t count = 0;
    while (count < actions->count &&
           (count < history_count || !outcome_is_violation(outcome_of(machine))) &&
           !machine_apply(machine, &actions->items[count], NULL).kind)
        count++;
    return count;
}

static bool repeats_from(const Machine *start, const Witness *witness) {
    const ActionList loop = {witness->actions.items + witness->loop_start,
                             witness->actions.count - witness->loop_start, 0};
    return outcome_loop_repeats(start, &loop);
}

/* The search may take no notice of dead registers and stack, and starts a loop only between moves.
 * So the start goes back as far as the actions allow, and then on until the whole machine repeats.
 * If it never does, because of a counter that has no effect, the first start that will do is used.
 */
static bool close_loop(const Program *program, size_t history_count, Witness *witness) {
    ActionList *actions = &witness->actions;
    const size_t length = actions->count - witness->loop_start;
    if (!actions->items || !length)
        return false;
    const size_t last_start = witness->loop_start + MOST_LAPS * length;
    for (; witness->loop_start > history_count &&
           action_equal(&actions->items[witness->loop_start - 1],
                        &actions->items[actions->count - 1]);
         witness->loop_start--)
        actions->count--;
    Machine *before = machine_new(program, witness->privacy),
            *after = machine_new(program, witness->privacy);
    const ActionList prefix = {actions->items, witness->loop_start, 0};
    bool going = replay(before, &prefix, SIZE_MAX) == prefix.count &&
                 replay(after, actions, SIZE_MAX) == actions->count;
    size_t fallback = SIZE_MAX;
    for (size_t shift = 0; going && !machine_same_state(before, after); shift++) {
        if (fallback == SIZE_MAX && shift % (1 + length / MOST_TRIES) == 0 &&
            repeats_from(before, witness))
            fallback = witness->loop_start;
        const Action action = actions->items[witness->loop_start++];
        ARRAY_PUSH(*actions, action);
        going = witness->loop_start <= last_start && !machine_apply(before, &action, NULL).kind &&
                !machine_apply(after, &action, NULL).kind;
    }
    machine_free(before);
    machine_free(after);
    if (going || fallback == SIZE_MAX)
        return going;
    witness->loop_start = fallback;
    actions->count = fallback + length;
    return true;
}

static bool replays(const Job *job, Witness *witness, Outcome *outcome) {
    const Program *program = job->knowledge.program;
    if (outcome->kind == OUTCOME_LIVELOCK)
        return close_loop(program, job->settings->history_count, witness);
    Machine *machine = machine_new(program, witness->privacy);
    witness->actions.count = replay(machine, &witness->actions, job->settings->history_count);
    *outcome = outcome_of(machine);
    machine_free(machine);
    return outcome_is_violation(*outcome);
}

static void free_witness(Witness *witness) {
    free(witness->actions.items);
    privacy_free(witness->privacy);
}

/* Replaces the result's witness if the path replays; with all of the stack ordered, if it can. */
static bool adopt(const Job *job, const Findings *findings, CheckResult *result) {
    const CheckSettings *settings = job->settings;
    for (int private = 0; findings->has_path && private <= job->knowledge.private_stacks;
         private ++) {
        Witness witness = {.loop_start = settings->history_count + findings->loop_start,
                           .privacy = private ? privacy_clone(&job->knowledge.privacy) : NULL};
        for (size_t index = 0; index < settings->history_count; index++)
            ARRAY_PUSH(witness.actions, settings->history[index]);
        for (size_t index = 0; index < findings->path.count; index++)
            ARRAY_PUSH(witness.actions, findings->path.items[index]);
        Outcome outcome = findings->outcome;
        if (replays(job, &witness, &outcome)) {
            free_witness(&result->witness);
            result->witness = witness;
            result->outcome = outcome;
            return true;
        }
        free_witness(&witness);
    }
    return false;
}

/* From the most exacting to the surest. A loop is shortest only if it may start at any step. */
typedef enum { ATTEMPT_EVERY_STEP, ATTEMPT_SHORTEST, ATTEMPT_ANY } Attempt;

/* The first pass has found how few reorderings and injected events will do. */
static Pass witness_pass(const Pass *first, const Findings *findings, Attempt attempt) {
    const bool is_livelock = findings->outcome.kind == OUTCOME_LIVELOCK;
    Pass pass = {first->rules, "shortening the witness", !is_livelock, is_livelock,
                 .max_states = first->max_states};
    pass.rules.max_reorderings = findings->spent.reorderings;
    pass.rules.max_injections = spent_injections(findings->spent);
    pass.rules.shortest = attempt != ATTEMPT_ANY;
    pass.rules.thins_history = false;
    pass.rules.repeats = pass.rules.shortest ? REPEATS_STOP : REPEATS_KEEP;
    if (is_livelock)
        pass.rules.reductions &= ~(unsigned)REDUCE_SYMMETRY;
    if (pass.rules.shortest || findings->has_blurred)
        pass.max_states = SPARE_STATES + 2 * findings->states;
    if (attempt == ATTEMPT_EVERY_STEP) {
        pass.rules.reductions &= ~(unsigned)(REDUCE_FOLD | REDUCE_DEAD);
        pass.max_states = SPARE_STATES / 10;
    }
    return pass;
}

bool witness_find(Job *job, const Pass *pass, const Findings *findings, CheckResult *result) {
    const bool is_livelock = findings->outcome.kind == OUTCOME_LIVELOCK;
    const bool has_first = adopt(job, findings, result);
    const Attempt best = is_livelock ? ATTEMPT_EVERY_STEP : ATTEMPT_SHORTEST;
    bool adopted = false;
    result->cut = CUT_REPLAY;
    for (Attempt attempt = best;
         !adopted && attempt <= (has_first ? ATTEMPT_SHORTEST : ATTEMPT_ANY); attempt++) {
        const Pass again = witness_pass(pass, findings, attempt);
        Findings found;
        search_run(job, &again, &found);
        adopted = adopt(job, &found, result);
        result->witness.minimal = adopted && attempt == best && !found.cut &&
                                  !findings->has_blurred && (found.cheapest_loop || !is_livelock);
        result->cut = found.cut ? found.cut : result->cut;
        findings_free(&found);
    }
    result->cut = has_first || adopted ? CUT_NONE : result->cut;
    return has_first || adopted;
}
