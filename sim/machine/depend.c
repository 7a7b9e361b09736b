/* Dependencies through registers. They are syntactic: `eor w2, w0, w0` keeps w0's. */
#include "sim/machine/turn.h"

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
        Dependency *bank = depend_bank(machine, turn->core);
        for (RegisterSet kept = instruction->outputs; !register_set_empty(kept);)
            time_raise(&bank[register_set_pop(&kept)].pick, selection.pick);
        return;
    }
    const Dependency sources = depend_on(machine, turn->core, turn->plan->sources);
    depend_set(machine, turn->core, instruction->results, dependency_join(sources, selection));
}
