/* Dependencies through registers. They are syntactic: `eor w2, w0, w0` keeps w0's. */
#include "sim/machine/turn.h"

static Dependency *bank_of(const Machine *machine, unsigned core) {
    const bool in_thread = machine->cores[core].context == CONTEXT_THREAD;
    return machine->memory.observers[core].registers[in_thread ? BANK_THREAD : BANK_HANDLER];
}

Dependency depend_on(const Machine *machine, unsigned core, RegisterSet registers) {
    const Dependency *bank = bank_of(machine, core);
    Dependency dependency = {0, 0};
    while (!register_set_empty(registers))
        dependency = dependency_join(dependency, bank[register_set_pop(&registers)]);
    return dependency;
}

void depend_set(Machine *machine, unsigned core, RegisterSet registers, Dependency dependency) {
    Dependency *bank = bank_of(machine, core);
    while (!register_set_empty(registers))
        bank[register_set_pop(&registers)] = dependency;
}

/* Flags that choose an operand, or decide whether an instruction runs, only pick. */
Dependency depend_selection(const Turn *turn) {
    return (Dependency){0, depend_on(turn->machine, turn->core, turn->instruction->selectors).pick};
}

void depend_results(const Turn *turn) {
    Machine *machine = turn->machine;
    const Instruction *instruction = turn->instruction;
    const Dependency selection = depend_selection(turn);
    if (instruction->branch) {
        const Time pick =
            time_max(depend_on(machine, turn->core, instruction->control).pick, selection.pick);
        order_branch(&machine->memory.observers[turn->core], pick, turn->pc);
    }
    if (turn->plan->skipped) {
        Dependency *bank = bank_of(machine, turn->core);
        for (RegisterSet kept = instruction->outputs; !register_set_empty(kept);)
            time_raise(&bank[register_set_pop(&kept)].pick, selection.pick);
        return;
    }
    const Dependency sources = depend_on(machine, turn->core, turn->plan->sources);
    depend_set(machine, turn->core, instruction->results, dependency_join(sources, selection));
}
