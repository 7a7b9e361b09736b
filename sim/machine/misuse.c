/* Pairs to which the architecture promises no progress, and other slips around a store-exclusive.
 */
#include "sim/machine/turn.h"
#include "sim/program/code.h"

enum { ADVISED_DISTANCE = 128, STATUS_SEARCH = 64 };

static bool inside_own_pair(const Turn *turn) {
    const CoreRecord *record = &turn->machine->records[turn->core];
    const Core *core = &turn->machine->cores[turn->core];
    return record->marked.step > record->attempt.step && record->marked.thread == core->thread &&
           record->marked.context == core->context;
}

static Misuse intrusion_of(const Instruction *instruction) {
    if (instruction->call || instruction->branch == BRANCH_INDIRECT)
        return MISUSE_CALL;
    if (operation_accesses(instruction->operation))
        return MISUSE_ACCESS;
    if (instruction->operation == OP_PREFETCH)
        return MISUSE_PREFETCH;
    return instruction->operation == OP_ISB || instruction->writes_system_register ? MISUSE_SYSTEM
                                                                                   : MISUSE_KINDS;
}

void misuse_watch(const Turn *turn) {
    const Misuse misuse = intrusion_of(turn->instruction);
    const Operation operation = turn->instruction->operation;
    if (misuse == MISUSE_KINDS || operation == OP_LOAD_EXCLUSIVE ||
        operation == OP_STORE_EXCLUSIVE || turn->plan->skipped || !inside_own_pair(turn))
        return;
    CoreRecord *record = &turn->machine->records[turn->core];
    record->intruder = record_deed(turn, turn->core, CAUSE_NONE, 0, 0);
    record->intrusion = misuse;
}

/* Follows every path for a while. In doubt the status counts as used; a return uses scalar 0. */
static bool may_be_used(const Program *program, Position position, RegisterSet status,
                        unsigned *budget) {
    for (; *budget; --*budget) {
        const Instruction *instruction = code_at(program, position);
        if (!instruction || instruction->operation >= OP_EXCEPTION_RETURN)
            return false;
        if (register_set_meets(instruction->inputs, status) || instruction->call)
            return true;
        if (register_set_meets(instruction->outputs, status))
            return false;
        if (instruction->branch == BRANCH_INDIRECT)
            return instruction->conditional || register_set_meets(status, register_set_of(0));
        if (instruction->branch && instruction->conditional && --*budget &&
            may_be_used(program, instruction->next, status, budget))
            return true;
        if (!*budget)
            break;
        position = instruction->branch ? instruction->target : instruction->next;
    }
    return true;
}

static void warn(const Turn *turn, Misuse misuse, const Cause *cause) {
    Event *event = record_event(turn, turn->core, EVENT_MISUSE);
    event->misuse = misuse;
    event->cause = *cause;
    event->address = turn->plan->address;
    event->size = turn->plan->size;
}

/* An unpaired store-exclusive gets no warning: it is one way to clear the monitor. */
void misuse_report(const Turn *turn) {
    if (!inside_own_pair(turn))
        return;
    const CoreRecord *record = &turn->machine->records[turn->core];
    const Cause *marked = &record->marked;
    if (record->intruder.step)
        warn(turn, record->intrusion, &record->intruder);
    if ((turn->pc > marked->pc ? turn->pc - marked->pc : marked->pc - turn->pc) > ADVISED_DISTANCE)
        warn(turn, MISUSE_DISTANCE, marked);
    if (marked->address != turn->plan->address || marked->size != turn->plan->size)
        warn(turn, MISUSE_MISMATCH, marked);
    unsigned budget = STATUS_SEARCH;
    const RegisterSet status = turn->instruction->status;
    if (register_set_empty(status) ||
        !may_be_used(turn->machine->program, turn->instruction->next, status, &budget))
        warn(turn, MISUSE_IGNORED_STATUS, marked);
}
