/* Sleep, interrupts, context switches and the end of a thread. */
#include "sim/machine/turn.h"

void exception_sleep(Turn *turn, Sleep sleep) {
    turn->machine->cores[turn->core].sleep = sleep;
    if (turn->machine->records)
        turn->machine->records[turn->core].slept_at = turn->step;
    record_flag(turn, turn->core, EVENT_SLEEP, sleep == ASLEEP_WFI);
}

void exception_wake(Turn *turn, unsigned core, const Cause *cause, bool by_exception) {
    Machine *machine = turn->machine;
    machine->cores[core].sleep = AWAKE;
    if (machine->records)
        machine->records[core].steps_asleep += turn->step - machine->records[core].slept_at;
    Event *event = record_event(turn, core, EVENT_WAKE);
    if (event) {
        event->cause = *cause;
        event->flag = by_exception;
    }
}

static void wake_by_exception(Turn *turn, unsigned core) {
    const Cause cause = record_deed(turn, core, CAUSE_NONE, 0, 0);
    exception_wake(turn, core, &cause, true);
}

/* A restart keeps the instruction set, and leaves any IT block. */
Position exception_resumes_at(const Program *program, Position position) {
    const Range *range = program_restart(program, position.address);
    if (!range || position.address == range->from)
        return position;
    const Position start = cpu_position(program->isa, range->from);
    return start.mode == position.mode ? start : cpu_position(program->isa, range->from | 1);
}

static void restart(Turn *turn, unsigned core, Position *position) {
    const Position start = exception_resumes_at(turn->machine->program, *position);
    if (position_equal(start, *position))
        return;
    *position = start;
    Event *event = record_event(turn, core, EVENT_RESTART);
    if (event)
        event->address = start.address;
}

/* Exception entry clears nothing. It ends a WFE or WFI that the core sleeps in. */
static void enter(Turn *turn, unsigned core, bool for_switch) {
    Machine *machine = turn->machine;
    Registers *registers = machine_registers(machine, core);
    if (registers && machine->cores[core].sleep) {
        wake_by_exception(turn, core);
        registers->position = machine_instruction(machine, core)->next;
    }
    record_flag(turn, core, EVENT_ENTER, for_switch);
    if (registers)
        restart(turn, core, &registers->position);
}

static void synchronize(const Turn *turn, unsigned core) {
    Memory *memory = &turn->machine->memory;
    if (!memory_is_weak(memory))
        return;
    order_synchronize(&memory->observers[core], turn->pc);
    memset(memory->observers[core].registers[BANK_HANDLER], 0,
           sizeof memory->observers[core].registers[BANK_HANDLER]);
}

/* With no code to run, the exception returns at once. */
static void run_handler(Turn *turn, unsigned core, const Call *call, Context context) {
    Core *state = &turn->machine->cores[core];
    if (!call->name) {
        exception_return(turn, core, context == CONTEXT_SWITCH_HOOK);
        return;
    }
    synchronize(turn, core);
    state->context = context;
    registers_copy(&state->handler, &call->start);
    registers_mask_irq(&state->handler);
}

void exception_return(Turn *turn, unsigned core, bool from_switch) {
    Machine *machine = turn->machine;
    Core *state = &machine->cores[core];
    const CauseKind kind = from_switch ? CAUSE_SWITCH_RETURN : CAUSE_INTERRUPT_RETURN;
    const Cause cause = record_deed(turn, core, kind, 0, 0);
    record_flag(turn, core, EVENT_RETURN, from_switch);
    marks_own(turn, core, (MonitorAccess){.kind = ACCESS_EXCEPTION_RETURN}, kind);
    if (!machine->program->options.armv7_events)
        marks_signal(turn, core, SIGNAL_EXCEPTION_RETURN, 0, &cause);
    if (state->context != CONTEXT_THREAD)
        synchronize(turn, core);
    state->context = CONTEXT_THREAD;
    exception_take_pending(turn, core);
}

void exception_take_pending(Turn *turn, unsigned core) {
    Machine *machine = turn->machine;
    if (!machine->cores[core].irq_pending || !machine_can_preempt(machine, core))
        return;
    machine->cores[core].irq_pending = false;
    enter(turn, core, false);
    run_handler(turn, core, &machine->program->handlers[core], CONTEXT_HANDLER);
}

/* Even a masked interrupt ends a WFI. */
Refusal exception_raise(Turn *turn) {
    Core *state = &turn->machine->cores[turn->core];
    if (state->irq_pending)
        return (Refusal){.kind = REFUSAL_PENDING, .core = turn->core};
    state->irq_pending = true;
    if (machine_can_preempt(turn->machine, turn->core)) {
        exception_take_pending(turn, turn->core);
    } else {
        record_event(turn, turn->core, EVENT_IRQ_PENDING);
        if (state->sleep == ASLEEP_WFI)
            wake_by_exception(turn, turn->core);
    }
    return (Refusal){.core = turn->core};
}

static bool waits_on(const Thread *thread, unsigned core) {
    return thread->state == THREAD_QUEUED && thread->core == core;
}

static void enqueue(Machine *machine, Thread *thread) {
    thread->rank = 0;
    for (unsigned other = 0; other < machine->thread_count; other++)
        thread->rank += waits_on(&machine->threads[other], thread->core);
    thread->state = THREAD_QUEUED;
}

static void dequeue(Machine *machine, Thread *thread) {
    for (Thread *other = machine->threads; other < machine->threads + machine->thread_count;
         other++)
        if (waits_on(other, thread->core) && other->rank > thread->rank)
            other->rank--;
    thread->rank = 0;
    thread->state = THREAD_RUNNING;
}

/* The incoming thread, if there is one, is queued somewhere or is the one that was running. */
static void replace_thread(Turn *turn, unsigned core, int incoming) {
    Machine *machine = turn->machine;
    Core *state = &machine->cores[core];
    Cause cause = record_deed(turn, core, CAUSE_NONE, 0, 0);
    if (state->thread != NO_THREAD && machine->threads[state->thread].state == THREAD_RUNNING)
        enqueue(machine, &machine->threads[state->thread]);
    if (incoming != NO_THREAD) {
        Thread *thread = &machine->threads[incoming];
        cause.core = thread->core;
        dequeue(machine, thread);
        thread->core = (uint8_t)core;
    }
    state->thread = (int16_t)incoming;
    Event *event = record_event(turn, core, EVENT_SWITCH);
    if (event)
        event->cause = cause;
    if (memory_is_weak(&machine->memory))
        order_switch(&machine->memory, core);
    static const Call none;
    const Call *hook = incoming == NO_THREAD ? &none : &machine->program->switch_hooks[core];
    run_handler(turn, core, hook, CONTEXT_SWITCH_HOOK);
}

static Refusal refuse_preemption(const Machine *machine, unsigned core) {
    Refusal refusal = {.core = core};
    if (!machine_can_preempt(machine, core))
        refusal.kind = REFUSAL_MASKED;
    else if (machine_has_early_store(machine, core))
        refusal.kind = REFUSAL_EARLY_STORE;
    return refusal;
}

Refusal exception_refuse_switch(const Machine *machine, unsigned core, int incoming) {
    if (incoming < 0 || (unsigned)incoming >= machine->thread_count ||
        machine->threads[incoming].state == THREAD_DONE)
        return (Refusal){.kind = REFUSAL_NO_THREAD, .core = core};
    const Thread *thread = &machine->threads[incoming];
    const Refusal refusal = refuse_preemption(machine, core);
    return refusal.kind || thread->state == THREAD_QUEUED
               ? refusal
               : refuse_preemption(machine, thread->core);
}

/* With nobody queued, the running thread is switched out and in again. */
Refusal exception_switch(Turn *turn) {
    Machine *machine = turn->machine;
    int incoming = turn->action->thread;
    if (incoming == NO_THREAD)
        incoming = machine_next_thread(machine, turn->core);
    if (incoming == NO_THREAD)
        incoming = machine->cores[turn->core].thread;
    if (incoming == NO_THREAD)
        return (Refusal){.kind = REFUSAL_IDLE, .core = turn->core};
    const Refusal refusal = exception_refuse_switch(machine, turn->core, incoming);
    if (refusal.kind)
        return refusal;

    const Thread *thread = &machine->threads[incoming];
    if (thread->state == THREAD_RUNNING && thread->core != turn->core) {
        enter(turn, thread->core, true);
        replace_thread(turn, thread->core, machine_next_thread(machine, thread->core));
    }
    enter(turn, turn->core, true);
    replace_thread(turn, turn->core, incoming);
    return refusal;
}

/* The next thread of the queue starts by a context switch. */
void exception_end_thread(Turn *turn) {
    Machine *machine = turn->machine;
    Core *state = &machine->cores[turn->core];
    machine->threads[state->thread].state = THREAD_DONE;
    record_event(turn, turn->core, EVENT_DONE);
    const int next = machine_next_thread(machine, turn->core);
    if (next == NO_THREAD) {
        state->thread = NO_THREAD;
        exception_take_pending(turn, turn->core);
        return;
    }
    record_flag(turn, turn->core, EVENT_ENTER, true);
    replace_thread(turn, turn->core, next);
}
