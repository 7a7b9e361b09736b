/* One action under way: what the files of sim/machine share with each other and with the search. */
#pragma once

#include "sim/machine/machine.h"
#include "sim/memory/order.h"

/* A write that a trial step added to the end of the order. */
typedef struct {
    Action promise; /* the action that would have made it visible early */
    uint64_t pc;
    Bound bound;
} TrialWrite;

/* A look ahead steps a core with these liberties, and is told what it wrote. */
typedef struct {
    Time floor;        /* a lone load is placed no earlier */
    bool loses;        /* a store-exclusive or CAS fails, as a write yet to come may make it */
    unsigned accesses; /* out: the shared parts that it accessed */
    bool has_read;     /* out */
    unsigned write_count;
    TrialWrite writes[PLAN_PARTS];
} Trial;

typedef struct {
    Machine *machine;
    unsigned core;
    const Action *action;
    EventList *events;
    Trial *trial;
    uint64_t step, pc;
    const Instruction *instruction; /* NULL unless it is a step */
    Registers *registers;
    Plan *plan;
} Turn;

/* machine_apply, but it takes an early store on trust. `plan` is left as the step made it. */
Refusal machine_perform(Machine *machine, const Action *action, EventList *events, Trial *trial,
                        Plan *plan);

bool machine_has_faulted(const Machine *machine, unsigned core); /* so this core may not act */

/* actions.c: whether it is a load-exclusive that reads an older value and so loses its mark to a
 * write to which the core's last one lost it already. */
bool machine_loses_mark_again(const Machine *machine, const Action *action);

/* machine.c */
Machine *machine_clone_bare(const Machine *machine); /* without records */

FaultKind machine_check_access(const Machine *machine, uint64_t address, bool writing);
bool machine_is_private(const Machine *machine, uint64_t address);
bool machine_can_race(const Machine *machine, const Plan *plan); /* not private, not read-only */

/* step.c */
void step_instruction(Turn *turn, Refusal *refusal);
void step_fault(Turn *turn, Fault fault);
bool step_execute(Turn *turn); /* on the CPU; false if it faults */

/* access.c: loads, stores, exclusives and atomics. False if they fault or are refused. */
bool access_memory(Turn *turn, Refusal *refusal);
void access_promise(Turn *turn);
/* The parts that a load reads one by one: a litmus test's LDXP is one read. */
unsigned access_read_count(const Machine *machine, const Instruction *instruction,
                           const Plan *plan);
MemoryAccess access_of_read(const Machine *machine, unsigned core, const Instruction *instruction,
                            const Plan *plan, unsigned part);
Time access_promise_of_exclusive(const Machine *machine, unsigned core,
                                 const Instruction *instruction, const Part *part);

/* depend.c */
static inline Dependency *depend_bank(const Machine *machine, unsigned core) {
    const bool in_thread = machine->cores[core].context == CONTEXT_THREAD;
    return machine->memory.observers[core].registers[in_thread ? BANK_THREAD : BANK_HANDLER];
}

static inline Dependency depend_on(const Machine *machine, unsigned core, RegisterSet registers) {
    Dependency dependency = {0, 0};
    while (!register_set_empty(registers))
        dependency =
            dependency_join(dependency, depend_bank(machine, core)[register_set_pop(&registers)]);
    return dependency;
}

static inline void depend_set(Machine *machine, unsigned core, RegisterSet registers,
                              Dependency dependency) {
    while (!register_set_empty(registers))
        depend_bank(machine, core)[register_set_pop(&registers)] = dependency;
}

Dependency depend_selection(const Turn *turn);
void depend_results(const Turn *turn);

/* marks.c: the monitors and the event register */
void marks_own(Turn *turn, unsigned core, MonitorAccess access, CauseKind kind);
void marks_others(Turn *turn, MonitorAccess access, CauseKind kind);
void marks_overwritten(Turn *turn, Time time);
Cause marks_verdict(const Machine *machine, unsigned core, MonitorAccess access, Time promise);
void marks_signal(Turn *turn, unsigned core, Signal signal, Time view, const Cause *cause);

/* exception.c: sleep, interrupts and context switches */
void exception_sleep(Turn *turn, Sleep sleep);
void exception_wake(Turn *turn, unsigned core, const Cause *cause, bool by_exception);
Refusal exception_raise(Turn *turn);
Refusal exception_switch(Turn *turn);
Refusal exception_refuse_switch(const Machine *machine, unsigned core, int incoming);
void exception_return(Turn *turn, unsigned core, bool from_switch);
void exception_end_thread(Turn *turn);
Position exception_resumes_at(const Program *program, Position position);
void exception_take_pending(Turn *turn, unsigned core);

/* record.c: events, causes and counts */
Cause record_deed(const Turn *turn, unsigned core, CauseKind kind, uint64_t address, uint32_t size);
Cause record_write_deed(const Machine *machine, CauseKind kind, Time time);
Event *record_new_event(const Turn *turn, unsigned core, EventKind kind);

/* NULL if none is wanted. */
static inline Event *record_event(const Turn *turn, unsigned core, EventKind kind) {
    return turn->events ? record_new_event(turn, core, kind) : NULL;
}

void record_flag(const Turn *turn, unsigned core, EventKind kind, bool flag);
Event *record_access(const Turn *turn, EventKind kind, uint64_t address, unsigned size,
                     const uint8_t *bytes, Time time);
void record_instruction(const Turn *turn);
void record_mark(const Turn *turn);
void record_early_store(Machine *machine, unsigned core, uint64_t pc, EventList *events,
                        size_t first_event);
void record_attempt(const Turn *turn, const Cause *verdict);

/* misuse.c */
void misuse_watch(const Turn *turn);
void misuse_report(const Turn *turn);

static inline bool operation_reads(Operation operation) {
    return operation == OP_LOAD || operation == OP_LOAD_EXCLUSIVE ||
           (operation >= OP_SWAP && operation <= OP_COMPARE_AND_SWAP);
}

static inline bool operation_writes(Operation operation) {
    return operation == OP_STORE ||
           (operation >= OP_STORE_EXCLUSIVE && operation <= OP_COMPARE_AND_SWAP);
}

static inline bool operation_accesses(Operation operation) {
    return operation_reads(operation) || operation_writes(operation);
}

/* It has no effect beyond the values that it leaves in registers. */
static inline bool instruction_only_computes(const Instruction *instruction) {
    return instruction->operation == OP_COMPUTE && !instruction->branch &&
           !register_set_meets(instruction->outputs, register_set_of(REG_MASKS));
}
