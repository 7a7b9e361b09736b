/* One instruction: Unicorn executes the ordinary ones, and the machine the rest. */
#include "sim/machine/turn.h"
#include "sim/program/code.h"

void step_fault(Turn *turn, Fault fault) {
    const char *trap = program_trap(turn->machine->program,
                                    fault.kind == FAULT_INSTRUCTION ? turn->pc : fault.address);
    if (trap && fault.kind != FAULT_ASSERT)
        fault = (Fault){.kind = FAULT_INSTRUCTION, .address = fault.address, .problem = trap};
    fault.pc = turn->pc;
    turn->machine->cores[turn->core].fault = fault;
    record_event(turn, turn->core, EVENT_FAULT);
}

static void fault_on_instruction(Turn *turn, const char *problem) {
    step_fault(turn, (Fault){.kind = FAULT_INSTRUCTION, .problem = problem});
}

static Observer *weak_observer(const Turn *turn) {
    Memory *memory = &turn->machine->memory;
    return memory_is_weak(memory) ? &memory->observers[turn->core] : NULL;
}

/* WFE with the event register set clears it and goes on. WFI goes on if an interrupt is pending. */
static bool wait(Turn *turn) {
    Core *core = &turn->machine->cores[turn->core];
    const bool for_event = turn->instruction->operation == OP_WFE;
    if (!(for_event ? core->event : core->irq_pending)) {
        exception_sleep(turn, for_event ? ASLEEP_WFE : ASLEEP_WFI);
        return false;
    }
    if (for_event) {
        core->event = false;
        record_event(turn, turn->core, EVENT_CONSUME);
        if (weak_observer(turn))
            order_consume_event(weak_observer(turn), turn->pc);
    }
    return true;
}

/* SEV sets every core's event register, and sends with it what its last DSB completed. */
static void send_event(Turn *turn) {
    const Cause cause = record_deed(turn, turn->core, CAUSE_NONE, 0, 0);
    if (turn->instruction->operation == OP_SEVL) {
        marks_signal(turn, turn->core, SIGNAL_SEVL, 0, &cause);
        return;
    }
    const Time view = weak_observer(turn) ? weak_observer(turn)->views[VIEW_COMPLETED] : 0;
    for (unsigned core = 0; core < turn->machine->core_count; core++)
        marks_signal(turn, core, SIGNAL_SEV, view, &cause);
}

/* The part of an instruction that is the machine's. False if the CPU has nothing to add. */
static bool carry_out_special(Turn *turn) {
    Observer *observer = weak_observer(turn);
    const Context context = turn->machine->cores[turn->core].context;
    switch (turn->instruction->operation) {
    case OP_CLREX:
        marks_own(turn, turn->core, (MonitorAccess){.kind = ACCESS_CLREX}, CAUSE_CLREX);
        return true;
    case OP_DMB:
    case OP_DSB:
        if (observer)
            order_barrier(observer, turn->instruction);
        return true;
    case OP_ISB:
        if (observer)
            order_synchronize(observer, turn->pc);
        return true;
    case OP_WFE:
    case OP_WFI: return wait(turn);
    case OP_SEV:
    case OP_SEVL: send_event(turn); return true;
    case OP_EXCEPTION_RETURN:
        if (context == CONTEXT_THREAD)
            fault_on_instruction(turn, "an exception return outside any handler");
        else
            exception_return(turn, turn->core, context == CONTEXT_SWITCH_HOOK);
        return false;
    case OP_UNDEFINED:
    case OP_UNPREDICTABLE:
    case OP_UNSUPPORTED:
    case OP_SYSTEM_CALL:
    case OP_BREAKPOINT: fault_on_instruction(turn, turn->instruction->problem); return false;
    default: return true;
    }
}

static bool execute_without_memory(Turn *turn) {
    if (!turn->plan->skipped && !carry_out_special(turn))
        return false;
    if (!step_execute(turn))
        return false;
    if (weak_observer(turn))
        depend_results(turn);
    return true;
}

bool step_execute(Turn *turn) {
    const CpuIdentity identity = {turn->core, turn->machine->program->options.monitors.granule};
    if (cpu_execute(turn->instruction, identity, turn->registers, turn->plan))
        return true;
    fault_on_instruction(turn, "an undefined instruction");
    return false;
}

/* Where the instruction has led: out of its function, into a failed assert, or into nothing. */
static void arrive(Turn *turn) {
    const Program *program = turn->machine->program;
    const Context context = turn->machine->cores[turn->core].context;
    const Position position = turn->registers->position;
    if (position.address == program->return_address && context == CONTEXT_THREAD)
        exception_end_thread(turn);
    else if (position.address == program->return_address)
        exception_return(turn, turn->core, context == CONTEXT_SWITCH_HOOK);
    else if (position.address == program->assert_address && program->assert_address)
        step_fault(turn, (Fault){.kind = FAULT_ASSERT, .address = turn->registers->scalars[0]});
    else if (!code_at(program, position))
        step_fault(turn, (Fault){.kind = FAULT_NO_CODE, .address = position.address});
    else if (turn->machine->cores[turn->core].irq_pending)
        exception_take_pending(turn, turn->core);
}

void step_instruction(Turn *turn, Refusal *refusal) {
    refusal->pc = turn->pc;
    const Instruction *instruction = code_at(turn->machine->program, turn->registers->position);
    if (!instruction) {
        step_fault(turn, (Fault){.kind = FAULT_NO_CODE, .address = turn->pc});
        return;
    }
    turn->instruction = instruction;
    cpu_plan(instruction, turn->registers, turn->plan);
    const bool skipped = turn->plan->skipped;
    if (action_reorders(turn->action) && (skipped || !operation_reads(instruction->operation))) {
        refusal->kind = REFUSAL_NOT_A_LOAD;
        return;
    }
    Event *event = record_event(turn, turn->core, EVENT_EXECUTE);
    if (event) {
        event->instruction = instruction;
        event->flag = skipped;
    }
    const bool accesses = !skipped && operation_accesses(instruction->operation);
    const bool went_on = accesses ? access_memory(turn, refusal) : execute_without_memory(turn);
    if (!refusal->kind && turn->machine->records)
        record_instruction(turn);
    if (went_on)
        arrive(turn);
}
