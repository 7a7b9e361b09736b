/* Whether a stretch of a run can go round for ever although a register, such as a count of
 * attempts, is different each time. It can if that register only ever feeds others like it. */
#include "sim/machine/outcome.h"
#include "sim/machine/turn.h"

static RegisterSet differences(const Registers *a, const Registers *b) {
    RegisterSet set = {0};
    for (unsigned index = 0; index < REG_SCALARS; index++)
        set.scalars |= (uint64_t)(a->scalars[index] != b->scalars[index] && index != REG_MASKS)
                       << index;
    return set;
}

/* Follows the idle registers through one step. False if one of them has an effect. */
static bool stay_idle(const Machine *machine, unsigned core, RegisterSet *idle) {
    const Instruction *instruction = machine_instruction(machine, core);
    if (!instruction || machine->cores[core].context != CONTEXT_THREAD)
        return true;
    RegisterSet *own = &idle[machine->cores[core].thread];
    if (!register_set_meets(instruction->inputs, *own)) {
        *own = register_set_minus(*own, instruction->outputs);
        return true;
    }
    *own = register_set_union(*own, instruction->outputs);
    return instruction_only_computes(instruction);
}

static bool go_round(Machine *machine, const ActionList *loop, RegisterSet *idle) {
    for (const Action *action = loop->items; action < loop->items + loop->count; action++)
        if ((action->kind == ACTION_STEP && !stay_idle(machine, action->core, idle)) ||
            machine_apply(machine, action, NULL).kind)
            return false;
    return true;
}

/* Puts the registers that differ back as they were, and adds them to the idle ones. */
static bool same_but_for_idle(const Machine *start, Machine *end, RegisterSet *idle) {
    for (unsigned thread = 0; thread < start->thread_count; thread++) {
        const Registers *before = &start->threads[thread].registers;
        Registers *after = &end->threads[thread].registers;
        RegisterSet changed = differences(before, after);
        idle[thread] = register_set_union(idle[thread], changed);
        while (!register_set_empty(changed)) {
            const unsigned index = register_set_pop(&changed);
            after->scalars[index] = before->scalars[index];
        }
    }
    return machine_same_state(start, end);
}

bool outcome_loop_repeats(const Machine *start, const ActionList *loop) {
    RegisterSet idle[LIMIT_THREADS] = {{0}};
    Machine *machine = machine_clone(start);
    bool repeats = true;
    for (bool grew = true; repeats && grew;) {
        RegisterSet after[LIMIT_THREADS];
        memcpy(after, idle, sizeof after);
        machine_copy(machine, start);
        repeats = go_round(machine, loop, after) && same_but_for_idle(start, machine, after);
        grew = false;
        for (unsigned thread = 0; thread < start->thread_count; thread++) {
            grew |= !register_set_empty(register_set_minus(after[thread], idle[thread]));
            idle[thread] = register_set_union(idle[thread], after[thread]);
        }
    }
    machine_free(machine);
    return repeats;
}
