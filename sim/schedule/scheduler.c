#include "sim/schedule/scheduler.h"

#include <stdlib.h>

#include "sim/machine/outcome.h"

enum { DEFAULT_SLICE = 200, DEFAULT_DEPTH = 3, LONGEST_HORIZON = 100 * 1000 };

struct Scheduler {
    ScheduleSettings settings;
    uint64_t random;
    bool injects;
    ActionList offered;

    unsigned core; /* the last to be picked, and for how many steps in a row */
    uint64_t turn;
    int8_t threads[LIMIT_CORES]; /* each core's thread, and how much of its slice it has used */
    uint64_t used[LIMIT_CORES];

    /* pct */
    bool prepared;
    int64_t priorities[LIMIT_CORES], lowest;
    uint64_t steps_left, changes_left;
};

ScheduleSettings scheduler_defaults(void) {
    ScheduleSettings settings = {
        .seed = 1, .quantum = 1, .depth = DEFAULT_DEPTH, .slice = DEFAULT_SLICE};
    for (unsigned core = 0; core < LIMIT_CORES; core++)
        settings.weights[core] = 1;
    return settings;
}

Scheduler *scheduler_new(const ScheduleSettings *settings) {
    Scheduler *scheduler = alloc_zeroed(1, sizeof *scheduler);
    scheduler->settings = *settings;
    scheduler->random = settings->seed;
    scheduler->injects =
        settings->irq_rate > 0 || settings->switch_rate > 0 || settings->evict_rate > 0;
    return scheduler;
}

void scheduler_free(Scheduler *scheduler) {
    if (scheduler)
        free(scheduler->offered.items);
    free(scheduler);
}

/* SplitMix64: neighbouring seeds give unrelated runs, and the same ones on every host. */
static uint64_t random_bits(Scheduler *scheduler) {
    uint64_t bits = scheduler->random += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

static uint64_t random_below(Scheduler *scheduler, uint64_t bound) {
    return bound > 1 ? random_bits(scheduler) % bound : 0;
}

static bool chance(Scheduler *scheduler, double rate) {
    return rate > 0 && (double)(random_bits(scheduler) >> 11) * 0x1p-53 < rate;
}

/* One of the actions of these kinds that the cores from `first` up to `end` have. */
static bool pick_offer(Scheduler *scheduler, const Machine *machine, unsigned first, unsigned end,
                       unsigned offers, Action *action) {
    scheduler->offered.count = 0;
    for (unsigned core = first; core < end; core++)
        machine_actions(machine, core, offers, &scheduler->offered);
    if (scheduler->offered.count)
        *action = scheduler->offered.items[random_below(scheduler, scheduler->offered.count)];
    return scheduler->offered.count;
}

static bool can_rotate(const Machine *machine, unsigned core) {
    return machine_next_thread(machine, core) != NO_THREAD && machine_can_preempt(machine, core) &&
           !machine_has_early_store(machine, core);
}

static bool can_move(const Machine *machine, unsigned core) {
    return machine_can_step(machine, core) ||
           (machine->cores[core].sleep != AWAKE && outcome_switch_is_due(machine, core));
}

/* Each policy returns a core that can move, or -1. */

static int pick_round_robin(Scheduler *scheduler, const Machine *machine) {
    unsigned core = scheduler->core + (scheduler->turn >= scheduler->settings.quantum);
    for (unsigned tried = 0; tried < machine->core_count; tried++, core++) {
        if (core >= machine->core_count)
            core = 0;
        if (can_move(machine, core))
            return (int)core;
    }
    return -1;
}

static int pick_random(Scheduler *scheduler, const Machine *machine) {
    uint64_t ends[LIMIT_CORES], total = 0;
    for (unsigned core = 0; core < machine->core_count; core++)
        ends[core] = total += can_move(machine, core) ? scheduler->settings.weights[core] : 0;
    const uint64_t ticket = random_below(scheduler, total);
    for (unsigned core = 0; core < machine->core_count; core++)
        if (ticket < ends[core])
            return (int)core;
    return -1;
}

uint64_t scheduler_horizon(const Machine *machine) {
    const ScheduleSettings settings = scheduler_defaults();
    Scheduler *scheduler = scheduler_new(&settings);
    Machine *trial = machine_clone(machine);
    uint64_t steps = 1;
    Action action;
    while (steps < LONGEST_HORIZON && scheduler_next(scheduler, trial, &action) &&
           machine_apply(trial, &action, NULL).kind == REFUSAL_NONE)
        steps++;
    machine_free(trial);
    scheduler_free(scheduler);
    return steps;
}

static void prepare_pct(Scheduler *scheduler, const Machine *machine) {
    const ScheduleSettings *settings = &scheduler->settings;
    for (unsigned core = 0; core < machine->core_count; core++)
        scheduler->priorities[core] = (int64_t)(random_bits(scheduler) >> 1);
    scheduler->steps_left = settings->horizon ? settings->horizon : scheduler_horizon(machine);
    scheduler->changes_left = settings->depth - 1;
    scheduler->prepared = true;
}

/* Selection sampling: every set of places within the horizon is equally likely. */
static bool at_change_point(Scheduler *scheduler) {
    if (!scheduler->changes_left || !scheduler->steps_left)
        return false;
    const bool change = random_below(scheduler, scheduler->steps_left--) < scheduler->changes_left;
    scheduler->changes_left -= change;
    return change;
}

/* Probabilistic concurrency testing: the core of highest priority runs, and at a few random steps
 * it drops to the lowest. So does one that has had a whole slice, since it may be spinning. */
static int pick_pct(Scheduler *scheduler, const Machine *machine) {
    if (!scheduler->prepared)
        prepare_pct(scheduler, machine);
    else if (at_change_point(scheduler) || scheduler->turn >= scheduler->settings.slice)
        scheduler->priorities[scheduler->core] = --scheduler->lowest;
    int best = -1;
    for (unsigned core = 0; core < machine->core_count; core++)
        if ((best < 0 || scheduler->priorities[core] > scheduler->priorities[best]) &&
            can_move(machine, core))
            best = (int)core;
    return best;
}

static const struct {
    const char *name;
    int (*pick)(Scheduler *scheduler, const Machine *machine);
} policies[] = {
    [SCHEDULE_ROUND_ROBIN] = {"rr", pick_round_robin},
    [SCHEDULE_RANDOM] = {"random", pick_random},
    [SCHEDULE_PCT] = {"pct", pick_pct},
};

const char *scheduler_name(ScheduleKind kind) {
    return policies[kind].name;
}

static bool inject(Scheduler *scheduler, const Machine *machine, Action *action) {
    const ScheduleSettings *settings = &scheduler->settings;
    const double rates[] = {settings->irq_rate, settings->switch_rate, settings->evict_rate};
    static const unsigned offers[] = {OFFER_IRQ, OFFER_SWITCH, OFFER_EVICT};
    for (size_t kind = 0; kind < COUNT_OF(offers); kind++)
        if (chance(scheduler, rates[kind]) &&
            pick_offer(scheduler, machine, 0, machine->core_count, offers[kind], action))
            return true;
    return false;
}

static bool slice_is_over(Scheduler *scheduler, const Machine *machine, unsigned core) {
    const Core *state = &machine->cores[core];
    if (scheduler->threads[core] != state->thread) {
        scheduler->threads[core] = state->thread;
        scheduler->used[core] = 0;
    }
    if (state->sleep == AWAKE && scheduler->used[core] < scheduler->settings.slice) {
        scheduler->used[core] += state->context == CONTEXT_THREAD;
        return false;
    }
    return can_rotate(machine, core);
}

/* An early store is offered after a shorter look ahead than the one that judges it. */
static bool is_accepted(const Machine *machine, const Action *early) {
    Machine *trial = machine_clone(machine);
    const bool accepted = machine_apply(trial, early, NULL).kind == REFUSAL_NONE;
    machine_free(trial);
    return accepted;
}

static void choose_move(Scheduler *scheduler, const Machine *machine, unsigned core,
                        Action *action) {
    *action = action_step(core);
    if (slice_is_over(scheduler, machine, core))
        *action = (Action){.kind = ACTION_SWITCH, .core = (uint8_t)core, .thread = NO_THREAD};
    else if (chance(scheduler, scheduler->settings.reorder_rate) &&
             pick_offer(scheduler, machine, core, core + 1, OFFER_OLDER | OFFER_EARLY, action) &&
             action->kind == ACTION_EARLY && !is_accepted(machine, action))
        *action = action_step(core);
}

bool scheduler_next(Scheduler *scheduler, const Machine *machine, Action *action) {
    const int core = policies[scheduler->settings.kind].pick(scheduler, machine);
    if (core < 0)
        return false;
    if (scheduler->injects && inject(scheduler, machine, action))
        return true;
    scheduler->turn = (unsigned)core == scheduler->core ? scheduler->turn + 1 : 1;
    scheduler->core = (unsigned)core;
    choose_move(scheduler, machine, (unsigned)core, action);
    return true;
}
