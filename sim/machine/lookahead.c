#include "sim/machine/lookahead.h"

#include <stdlib.h>

#include "sim/base/intern.h"
#include "sim/machine/digest.h"
#include "sim/machine/turn.h"

enum { QUICK_WORK = 4000, RECENT_STORES = 4, MOST_TRIAL_WRITES = 16384 };

/* A run that waits its turn, with the choice that it starts by. */
typedef struct {
    Machine *machine;
    Action action;
    bool loses;
    bool passed; /* the access that is being passed lies behind it */
    unsigned interrupts;
    unsigned lost_marks, idle_laps;
    /* Digests of memory, and of the core after each of its latest stores that left memory so. */
    uint64_t values, after_stores[RECENT_STORES];
} Run;

struct Lookahead {
    ARRAY(Run) waiting;
    ARRAY(Machine *) spare;
    ActionList choices;
    Trial trial;
    Plan plan;
};

typedef enum { GOAL_OFFERS, GOAL_STORE, GOAL_FULFIL } Goal;

typedef struct {
    Lookahead *room;
    unsigned core;
    Goal goal;
    LookaheadScope scope;
    Time now;
    Intern visited;
    uint64_t work;
    bool cut, reached;
    ActionList *offers; /* GOAL_OFFERS */
    size_t first_offer;
    const Action *wanted; /* GOAL_STORE */
    Refusal refusal;
} Quest;

Lookahead *lookahead_new(void) {
    Lookahead *lookahead = alloc_resize(NULL, 1, sizeof *lookahead);
    memset(lookahead, 0, offsetof(Lookahead, trial));
    return lookahead;
}

void lookahead_free(Lookahead *lookahead) {
    for (size_t index = 0; index < lookahead->spare.count; index++)
        machine_free(lookahead->spare.items[index]);
    free(lookahead->spare.items);
    free(lookahead->waiting.items);
    free(lookahead->choices.items);
    free(lookahead);
}

static uint64_t size_as_work(const Machine *machine) {
    return 1 + (machine->memory.blocks.count + machine->memory.writes.count) / 4;
}

static void postpone(Quest *quest, Run run) {
    Lookahead *room = quest->room;
    const Machine *original = run.machine;
    if (room->spare.count) {
        run.machine = room->spare.items[--room->spare.count];
        machine_copy(run.machine, original);
    } else {
        run.machine = machine_clone_bare(original);
    }
    quest->work += 16 * size_as_work(original);
    ARRAY_PUSH(room->waiting, run);
}

static bool seen_before(Quest *quest, const Run *run) {
    const unsigned losses = quest->scope.lost_marks < UINT8_MAX ? run->lost_marks : 0;
    const Digest digest =
        digest_state(run->machine, quest->core, &quest->scope, quest->now,
                     (uint64_t)(quest->scope.idle_laps < UINT8_MAX ? run->idle_laps : 0) << 32 |
                         losses << 16 | run->interrupts << 1 | run->passed);
    quest->work += size_as_work(run->machine);
    const uint32_t known = quest->visited.count;
    return intern_add(&quest->visited, &digest, sizeof digest) < known;
}

static bool same_store(const Action *a, const Action *b) {
    return a->address == b->address && a->size == b->size &&
           memcmp(a->bytes, b->bytes, a->size) == 0;
}

static void offer(Quest *quest, const Action *promise) {
    for (size_t index = quest->first_offer; index < quest->offers->count; index++)
        if (same_store(&quest->offers->items[index], promise))
            return;
    quest->work += quest->offers->count / 16;
    ARRAY_PUSH(*quest->offers, *promise);
}

/* A store can be visible now if nothing that it must follow lies in the future. */
static void consider(Quest *quest, const TrialWrite *write) {
    const bool allowed = write->bound.time <= quest->now;
    if (quest->goal == GOAL_OFFERS && allowed)
        offer(quest, &write->promise);
    if (quest->goal != GOAL_STORE || !same_store(&write->promise, quest->wanted))
        return;
    if (allowed || quest->refusal.kind != REFUSAL_FORBIDDEN)
        quest->refusal = (Refusal){allowed ? REFUSAL_NONE : REFUSAL_FORBIDDEN, quest->core,
                                   write->pc, write->bound.reason};
    quest->reached |= allowed;
}

static bool stutters(Quest *quest, Run *run) {
    const Machine *machine = run->machine;
    if (!quest->scope.live || !machine_registers(machine, quest->core))
        return false;
    const uint64_t values = digest_values(&machine->memory);
    quest->work += size_as_work(machine);
    if (values != run->values)
        memset(run->after_stores, 0, sizeof run->after_stores);
    run->values = values;
    const uint64_t digest = digest_core(machine, quest->core, &quest->scope, quest->now);
    for (unsigned index = 0; index < RECENT_STORES; index++)
        if (run->after_stores[index] == digest)
            return run->idle_laps++ >= quest->scope.idle_laps;
    memmove(run->after_stores + 1, run->after_stores, sizeof run->after_stores - sizeof digest);
    run->after_stores[0] = digest;
    return false;
}

/* False if the run shows nothing new. */
static bool take(Quest *quest, Run *run) {
    Trial *trial = &quest->room->trial;
    memset(trial, 0, offsetof(Trial, writes));
    trial->floor = run->passed ? 0 : quest->now + 1;
    trial->loses = run->loses;
    const unsigned promises = run->machine->memory.promises;
    machine_perform(run->machine, &run->action, NULL, trial, &quest->room->plan);
    if (trial->write_count && order_is_stranded(&run->machine->memory, quest->core))
        trial->write_count = 0;
    if (promises + trial->write_count > run->machine->memory.promises && stutters(quest, run))
        return false;
    /* The access that is passed is not itself early, but one half of a pair can pass the other. */
    for (unsigned index = 0; (run->passed || trial->accesses > 1) && index < trial->write_count;
         index++)
        consider(quest, &trial->writes[index]);
    /* An access that neither reads nor adds a write has no reason to wait. */
    const bool had_to_wait =
        run->passed || trial->accesses != 1 || trial->write_count || trial->has_read;
    run->passed |= trial->accesses > 0;
    quest->work++;
    return had_to_wait;
}

static bool is_finished(Quest *quest, const Run *run, int thread) {
    const Machine *machine = run->machine;
    const Observer *observer = &machine->memory.observers[quest->core];
    if (quest->goal == GOAL_FULFIL && !observer->promises)
        quest->reached = true;
    if (quest->work > quest->scope.max_work || memory_now(&machine->memory) > MOST_TRIAL_WRITES)
        quest->cut = true;
    /* A forbidden store is still worth reaching, to say why it is forbidden. */
    const bool barred =
        quest->goal == GOAL_OFFERS &&
        time_max(observer->views[VIEW_CONTROL], observer->views[VIEW_NEXT_WRITE]) > quest->now;
    const int running = machine->cores[quest->core].thread;
    return quest->reached || quest->cut || barred || (running != thread && running != NO_THREAD) ||
           order_is_stranded(&machine->memory, quest->core);
}

static bool may_be_interrupted(const Quest *quest, const Run *run) {
    const Machine *machine = run->machine;
    return run->interrupts < quest->scope.interrupts &&
           machine->program->handlers[quest->core].name &&
           machine_can_preempt(machine, quest->core);
}

/* A store-exclusive that is next can be evicted now, and then there is nothing to pass. */
static bool may_lose(const Quest *quest, const Run *run, const Instruction *instruction) {
    return instruction->operation == OP_COMPARE_AND_SWAP ||
           (instruction->operation == OP_STORE_EXCLUSIVE &&
            run->lost_marks < quest->scope.lost_marks && run->passed);
}

static bool loses_mark_again(const Quest *quest, const Machine *machine, const Action *action) {
    const LookaheadScope *scope = &quest->scope;
    return scope->counts_failures &&
           scope->counts_failures(scope->context,
                                  machine_registers(machine, quest->core)->position) &&
           machine_loses_mark_again(machine, action);
}

/* Leaves the plain step to this run and postpones the other choices. False if it is over. */
static bool branch_out(Quest *quest, Run *run, bool went_back) {
    const Machine *machine = run->machine;
    const Instruction *instruction =
        machine_can_step(machine, quest->core) ? machine_instruction(machine, quest->core) : NULL;
    const bool can_lose = instruction && may_lose(quest, run, instruction);
    const bool is_late = instruction && !run->passed;
    ActionList *choices = &quest->room->choices;
    choices->count = 0;
    if (instruction && !machine_actions(machine, quest->core, OFFER_OLDER, choices))
        quest->cut = true;
    if (instruction && (went_back || can_lose || choices->count) && seen_before(quest, run))
        return false;
    Run other = *run;
    other.loses = false;
    if (is_late && choices->count) {
        cpu_plan(instruction, machine_registers(machine, quest->core), &quest->room->plan);
        if (access_read_count(machine, instruction, &quest->room->plan) == 1)
            choices->count = 0;
    }
    for (size_t index = 0; index < choices->count; index++) {
        other.action = choices->items[index];
        other.lost_marks = run->lost_marks + loses_mark_again(quest, machine, &other.action);
        if (other.lost_marks <= quest->scope.lost_marks)
            postpone(quest, other);
    }
    if (can_lose) {
        other.action = action_step(quest->core);
        other.loses = true;
        other.lost_marks = run->lost_marks + (instruction->operation == OP_STORE_EXCLUSIVE);
        postpone(quest, other);
    }
    if (may_be_interrupted(quest, run))
        postpone(quest, (Run){run->machine,
                              {.kind = ACTION_IRQ, .core = (uint8_t)quest->core},
                              .passed = run->passed,
                              .interrupts = run->interrupts + 1,
                              .lost_marks = run->lost_marks});
    run->action = action_step(quest->core);
    run->loses = false;
    return instruction != NULL;
}

static uint64_t pc_of(const Quest *quest, const Run *run) {
    const Registers *registers = machine_registers(run->machine, quest->core);
    return registers ? registers->position.address : 0;
}

static void follow(Quest *quest, Run *run, int thread) {
    uint64_t pc = 0;
    do
        pc = pc_of(quest, run);
    while (take(quest, run) && !is_finished(quest, run, thread) &&
           branch_out(quest, run, pc_of(quest, run) <= pc));
}

static void explore(Quest *quest, const Machine *machine) {
    Lookahead *room = quest->room;
    const int thread = machine->cores[quest->core].thread;
    quest->now = memory_now(&machine->memory);
    quest->visited.width = sizeof(Digest);
    postpone(quest, (Run){.machine = (Machine *)machine, .passed = !quest->scope.passing_only});
    Run run = room->waiting.items[--room->waiting.count];
    order_tick(&run.machine->memory);
    if (!is_finished(quest, &run, thread) && branch_out(quest, &run, false))
        follow(quest, &run, thread);
    ARRAY_PUSH(room->spare, run.machine);
    while (room->waiting.count) {
        run = room->waiting.items[--room->waiting.count];
        if (!quest->reached && !quest->cut)
            follow(quest, &run, thread);
        ARRAY_PUSH(room->spare, run.machine);
    }
    intern_free(&quest->visited);
}

bool lookahead_offers(Lookahead *lookahead, const Machine *machine, unsigned core,
                      LookaheadScope scope, ActionList *offers) {
    if (machine->memory.model != MEMORY_ARM)
        return true;
    Quest quest = {
        lookahead, core, GOAL_OFFERS, scope, .offers = offers, .first_offer = offers->count};
    explore(&quest, machine);
    return !quest.cut;
}

static bool can_fulfil(Lookahead *room, const Machine *machine, unsigned core, unsigned interrupts,
                       uint64_t max_work) {
    Quest quest = {room, core, GOAL_FULFIL,
                   .scope = {false, interrupts, UINT8_MAX, .max_work = max_work}};
    explore(&quest, machine);
    return quest.reached || quest.cut;
}

static bool can_fulfil_after(Lookahead *room, const Machine *machine, const Action *early,
                             unsigned interrupts, uint64_t max_work) {
    Machine *after = machine_clone_bare(machine);
    machine_perform(after, early, NULL, NULL, &room->plan);
    const bool can = can_fulfil(room, after, early->core, interrupts, max_work);
    machine_free(after);
    return can;
}

bool lookahead_useful_offers(const Machine *machine, unsigned core, ActionList *offers) {
    if (machine->memory.model != MEMORY_ARM)
        return true;
    Lookahead *room = lookahead_new();
    size_t kept = offers->count;
    const bool whole = lookahead_offers(
        room, machine, core, (LookaheadScope){true, 0, 0, .max_work = QUICK_WORK}, offers);
    for (size_t index = kept; index < offers->count; index++)
        if (can_fulfil_after(room, machine, &offers->items[index], 1, QUICK_WORK))
            offers->items[kept++] = offers->items[index];
    offers->count = kept;
    lookahead_free(room);
    return whole;
}

Refusal lookahead_judge(const Machine *machine, const Action *early) {
    if (machine->memory.model != MEMORY_ARM)
        return (Refusal){REFUSAL_FORBIDDEN, early->core, 0, {RULE_MODEL, 0}};
    Lookahead *room = lookahead_new();
    Quest quest = {room, early->core, GOAL_STORE, .wanted = early};
    quest.refusal = (Refusal){.kind = REFUSAL_NO_SUCH_STORE, .core = early->core};
    /* The thread's own store is the likelier meaning, so a handler's is sought second. */
    const unsigned most = machine->program->handlers[early->core].name ? LOOKAHEAD_INTERRUPTS : 0;
    for (unsigned interrupts = 0; interrupts <= most && !quest.reached; interrupts++) {
        quest.scope = (LookaheadScope){false, interrupts, UINT8_MAX, .max_work = LOOKAHEAD_WORK};
        quest.work = 0;
        quest.cut = false;
        explore(&quest, machine);
    }
    if (quest.cut && quest.refusal.kind == REFUSAL_NO_SUCH_STORE)
        quest.refusal.kind = REFUSAL_TOO_FAR;
    if (quest.reached && !can_fulfil_after(room, machine, early, most, LOOKAHEAD_WORK))
        quest.refusal.kind = REFUSAL_DEAD_END;
    lookahead_free(room);
    return quest.refusal;
}

bool lookahead_can_fulfil(Lookahead *lookahead, const Machine *machine, unsigned core) {
    return can_fulfil(lookahead, machine, core, LOOKAHEAD_INTERRUPTS, LOOKAHEAD_WORK);
}
