/* Events, causes and counts: all that is kept only in order to explain. */
#include "sim/machine/turn.h"

Cause record_deed(const Turn *turn, unsigned core, CauseKind kind, uint64_t address,
                  uint32_t size) {
    const Core *state = &turn->machine->cores[core];
    const Registers *registers = core == turn->core ? NULL : machine_registers(turn->machine, core);
    const uint64_t pc = registers ? registers->position.address : turn->pc;
    return (Cause){kind, (uint8_t)core, state->thread, state->context, turn->step,
                   pc,   address,       size};
}

Cause record_write_deed(const Machine *machine, CauseKind kind, Time time) {
    const Write *write = memory_write_at(&machine->memory, time);
    return (Cause){kind,
                   write->core,
                   NO_THREAD,
                   CONTEXT_THREAD,
                   write->step,
                   write->pc,
                   write->block + (unsigned)__builtin_ctz(write->mask),
                   (uint32_t)__builtin_popcount(write->mask)};
}

Event *record_new_event(const Turn *turn, unsigned core, EventKind kind) {
    const Core *state = &turn->machine->cores[core];
    ARRAY_PUSH(*turn->events, (Event){.kind = kind,
                                      .core = (uint8_t)core,
                                      .thread = state->thread,
                                      .context = state->context});
    return &turn->events->items[turn->events->count - 1];
}

void record_flag(const Turn *turn, unsigned core, EventKind kind, bool flag) {
    Event *event = record_event(turn, core, kind);
    if (event)
        event->flag = flag;
}

Event *record_access(const Turn *turn, EventKind kind, uint64_t address, unsigned size,
                     const uint8_t *bytes, Time time) {
    Event *event = record_event(turn, turn->core, kind);
    if (event) {
        event->address = address;
        event->size = size;
        event->serial = time ? turn->machine->memory.forgotten + time : 0;
        memcpy(event->bytes, bytes, size);
    }
    return event;
}

void record_instruction(const Turn *turn) {
    CoreRecord *record = &turn->machine->records[turn->core];
    record->instructions++;
    record->last_pc = turn->pc;
    if (record->marked.step > record->attempt.step && !record->intruder.step)
        misuse_watch(turn);
}

void record_mark(const Turn *turn) {
    Machine *machine = turn->machine;
    if (!machine->records)
        return;
    CoreRecord *record = &machine->records[turn->core];
    record->marked =
        record_deed(turn, turn->core, CAUSE_NONE, turn->plan->address, turn->plan->size);
    record->intruder = (Cause){0};
    if (record->marked.context == CONTEXT_THREAD)
        machine->thread_marks[record->marked.thread] = record->marked;
}

void record_attempt(const Turn *turn, const Cause *verdict) {
    Machine *machine = turn->machine;
    if (!machine->records)
        return;
    if (turn->events)
        misuse_report(turn);
    CoreRecord *record = &machine->records[turn->core];
    record->attempt =
        record_deed(turn, turn->core, CAUSE_NONE, turn->plan->address, turn->plan->size);
    record->attempt_marked = record->marked;
    if (record->attempt.context == CONTEXT_THREAD) {
        Cause *own = &machine->thread_marks[record->attempt.thread];
        /* A success rests on the core's mark, whoever set it. */
        if (own->step && verdict->kind)
            record->attempt_marked = *own;
        *own = (Cause){0};
    }
    record->attempt_result = *verdict;
    record->attempts++;
    record->failures[verdict->kind] += verdict->kind != CAUSE_NONE;
    Event *event = record_access(turn, EVENT_STORE_EXCLUSIVE, turn->plan->address, turn->plan->size,
                                 turn->plan->parts[0].bytes, 0);
    if (event)
        event->cause = *verdict;
}

/* Only the look ahead knows which store it was that became visible; until now its causes name the
 * instruction that the core stands at. */
void record_early_store(Machine *machine, unsigned core, uint64_t pc, EventList *events,
                        size_t first_event) {
    machine->memory.writes.items[memory_now(&machine->memory) - 1].pc = pc;
    for (unsigned other = 0; machine->records && other < machine->core_count; other++)
        if (machine->records[other].global_opened.step == machine->step)
            machine->records[other].global_opened.pc = pc;
    for (size_t index = first_event; events && index < events->count; index++)
        if (events->items[index].cause.core == core)
            events->items[index].cause.pc = pc;
}
