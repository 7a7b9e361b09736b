/* The step function. */
#include "sim/machine/lookahead.h"
#include "sim/machine/outcome.h"
#include "sim/machine/turn.h"

/* A fault stops the run, though not before the stores that are visible early have executed. */
bool machine_has_faulted(const Machine *machine, unsigned core) {
    for (unsigned other = 0; other < machine->core_count; other++)
        if (machine->cores[other].fault.kind && (other == core || !machine->memory.promises))
            return true;
    return false;
}

static bool has_stopped(const Machine *machine, const Action *action) {
    if (machine_has_faulted(machine, action->core))
        return true;
    const bool has_work = action->kind == ACTION_STEP && machine_registers(machine, action->core);
    return !has_work && outcome_all_returned(machine);
}

static RefusalKind refuse_unready(const Machine *machine, const Action *action) {
    const bool executes = action->kind == ACTION_STEP || action->kind == ACTION_EARLY;
    if (action->core >= machine->core_count)
        return REFUSAL_NO_CORE;
    if (has_stopped(machine, action))
        return REFUSAL_OVER;
    if (executes && !machine_registers(machine, action->core))
        return REFUSAL_IDLE;
    return executes && machine->cores[action->core].sleep ? REFUSAL_ASLEEP : REFUSAL_NONE;
}

static void evict(Turn *turn) {
    record_event(turn, turn->core, EVENT_EVICT);
    marks_own(turn, turn->core, (MonitorAccess){.kind = ACCESS_EVICT}, CAUSE_EVICTED);
}

Refusal machine_perform(Machine *machine, const Action *action, EventList *events, Trial *trial,
                        Plan *plan) {
    Refusal refusal = {.kind = refuse_unready(machine, action), .core = action->core};
    if (refusal.kind)
        return refusal;
    Turn turn = {machine, action->core, action, events, trial, machine->step + 1, .plan = plan};
    turn.registers = machine_registers(machine, turn.core);
    turn.pc = turn.registers ? turn.registers->position.address : 0;
    const size_t event_count = events ? events->count : 0;
    switch ((ActionKind)action->kind) {
    case ACTION_STEP: step_instruction(&turn, &refusal); break;
    case ACTION_IRQ: refusal = exception_raise(&turn); break;
    case ACTION_SWITCH: refusal = exception_switch(&turn); break;
    case ACTION_EVICT: evict(&turn); break;
    case ACTION_EARLY: access_promise(&turn); break;
    }
    if (!refusal.kind)
        machine->step++;
    else if (events)
        events->count = event_count;
    return refusal.kind ? refusal : (Refusal){0};
}

Refusal machine_apply(Machine *machine, const Action *action, EventList *events) {
    uint64_t store_pc = 0;
    if (action->kind == ACTION_EARLY) {
        Refusal refusal = {.kind = refuse_unready(machine, action), .core = action->core};
        if (!refusal.kind)
            refusal = lookahead_judge(machine, action);
        if (refusal.kind)
            return refusal;
        store_pc = refusal.pc;
    }
    const size_t first_event = events ? events->count : 0;
    Plan plan;
    const Refusal refusal = machine_perform(machine, action, events, NULL, &plan);
    if (store_pc)
        record_early_store(machine, action->core, store_pc, events, first_event);
    if (machine->memory.writes.count > LIMIT_KEPT_WRITES)
        memory_forget_oldest(&machine->memory);
    return refusal;
}
