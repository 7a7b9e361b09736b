/* Setting a search's space up: where it starts, and which cores are interchangeable. */
#include "sim/check/space.h"

#include <stdlib.h>

#include "sim/machine/turn.h"

/* The history may have run with more of the stack shared. If that shows, all of it is. */
static bool replay_history(Space *space, Machine *machine) {
    Knowledge *knowledge = space->knowledge;
    for (size_t index = 0; index < space->settings->history_count && !knowledge->outdated;
         index++) {
        const Action *action = &space->settings->history[index];
        Move ignored = {0};
        space->trace.count = 0;
        const bool early_on_stack =
            action->kind == ACTION_EARLY && machine_is_private(machine, action->address);
        if (early_on_stack || !fold_perform(space, machine, action, &ignored)) {
            knowledge->outdated = knowledge->private_stacks;
            knowledge->private_stacks = false;
            return false;
        }
        memory_forget_oldest(&machine->memory);
    }
    return !knowledge->outdated;
}

/* With no reordering left to come, a machine that owes no write behaves as under sc. */
static void choose_model(Memory *memory, Rules rules) {
    if (memory->promises || rules.max_reorderings)
        return;
    memory->model = MEMORY_SC;
    memory->writes.count = 0;
}

static bool same_call(const Program *program, unsigned a, unsigned b) {
    const Call *first = &program->handlers[a], *second = &program->handlers[b];
    if (!first->name || !second->name)
        return !first->name && !second->name;
    Registers moved = first->start;
    moved.scalars[REG_SP] += ((uint64_t)b - a) * STACK_STRIDE;
    return position_equal(moved.position, second->start.position) &&
           memcmp(moved.scalars, second->start.scalars, sizeof moved.scalars) == 0;
}

/* A core can trade places if it has one thread and no property names either. */
static bool is_anonymous(const Space *space, unsigned core) {
    const ExprFootprint *named = &space->knowledge->named;
    for (size_t thread = 0; thread < space->program->threads.count; thread++)
        if (space->program->threads.items[thread].core == core)
            return register_set_empty(named->registers[thread]) &&
                   !((named->pc_threads | named->done_threads) >> thread & 1) &&
                   !knowledge_is_queried(space->knowledge, core);
    return false;
}

/* A state holds all that tells cores apart, but for their number and the place of their stack. */
static bool allows_symmetry(const Space *space) {
    const Knowledge *knowledge = space->knowledge;
    return space_reduces(space, REDUCE_SYMMETRY) && !knowledge->has_queues &&
           knowledge->private_stacks && !knowledge->privacy.shared.count &&
           !knowledge->named.may_read_stacks && !knowledge->flow.leaks_stack_pointer &&
           !(knowledge->flow.anywhere & AHEAD_CORE_NUMBER) && !space->program->options.herd;
}

static void find_twins(Space *space) {
    for (unsigned core = 0; core < space->program->core_count; core++) {
        space->twin[core] = (uint8_t)core;
        for (unsigned other = core; allows_symmetry(space) && other--;)
            if (is_anonymous(space, core) && is_anonymous(space, other) &&
                same_call(space->program, other, core))
                space->twin[core] = (uint8_t)other;
        space->symmetric |= space->twin[core] != core;
    }
}

Space *space_open(const CheckSettings *settings, Knowledge *knowledge, Rules rules) {
    const Program *program = knowledge->program;
    Space *space = alloc_zeroed(1, sizeof *space);
    space->program = program;
    space->settings = settings;
    space->knowledge = knowledge;
    space->rules = rules;
    space->states.width = (1 + program->core_count) * sizeof(uint32_t);
    space->offer_keys.width = 3 * sizeof(uint32_t);
    space->lookahead = lookahead_new();
    find_twins(space);

    Machine *start = machine_new(program, knowledge->private_stacks ? &knowledge->privacy : NULL);
    start->memory.model = rules.model;
    const bool replayed = replay_history(space, start);
    choose_model(&start->memory, rules);
    space->base = (State){machine_clone_bare(start), -1, 0};
    space->ready = (State){machine_clone_bare(start), -1, 0};
    space->work = (State){machine_clone_bare(start), -1, 0};
    machine_free(start);
    if (replayed)
        return space;
    space_close(space);
    return NULL;
}

void space_close(Space *space) {
    machine_free(space->base.machine);
    machine_free(space->ready.machine);
    machine_free(space->work.machine);
    lookahead_free(space->lookahead);
    intern_free(&space->memories);
    intern_free(&space->cores);
    intern_free(&space->states);
    intern_free(&space->offer_keys);
    free(space->buffer.items);
    free(space->choices.items);
    free(space->trace.items);
    free(space->offer_lists.items);
    free(space->offers.items);
    free(space);
}

size_t space_bytes(const Space *space) {
    return intern_memory(&space->memories) + intern_memory(&space->cores) +
           intern_memory(&space->states) + intern_memory(&space->offer_keys) +
           space->offer_lists.count * sizeof(OfferList) + space->offers.count * sizeof(Action);
}
