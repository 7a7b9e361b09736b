/* The model lets a store be visible ahead of any load that then returns a value from before it.
 * That passes nothing. What a person wants to know is whether it could pass a load yet to happen.
 */
#include <stdlib.h>

#include "sim/explain/phrases.h"
#include "sim/machine/lookahead.h"
#include "sim/machine/turn.h"

enum { STEPS_AHEAD = 256 };

static bool may_be_offered(const Machine *machine, const Action *early) {
    ActionList offers = {0};
    bool offered = !lookahead_useful_offers(machine, early->core, &offers);
    for (size_t index = 0; index < offers.count; index++)
        offered |= action_equal(&offers.items[index], early);
    free(offers.items);
    return offered;
}

static const TrialWrite *find_store(const Trial *trial, const Action *early) {
    for (const TrialWrite *write = trial->writes; write < trial->writes + trial->write_count;
         write++)
        if (write->promise.address == early->address && write->promise.size == early->size &&
            memcmp(write->promise.bytes, early->bytes, early->size) == 0)
            return write;
    return NULL;
}

/* Steps the core to the store, with its first access put in the future. If that is a load, gives
 * its address and what keeps the store behind it. */
static Refusal judge_passing(const Machine *machine, const Action *early, uint64_t *load_pc) {
    const Action step = action_step(early->core);
    const Time now = memory_now(&machine->memory);
    Machine *ahead = machine_clone_bare(machine);
    order_tick(&ahead->memory);
    Refusal refusal = {0};
    Trial trial;
    Plan plan;
    bool passed = false;
    for (unsigned count = 0; count < STEPS_AHEAD && machine_can_step(ahead, early->core); count++) {
        if (!passed)
            *load_pc = machine_registers(ahead, early->core)->position.address;
        trial = (Trial){.floor = passed ? 0 : now + 1};
        machine_perform(ahead, &step, NULL, &trial, &plan);
        const TrialWrite *write = find_store(&trial, early);
        if (write && passed && write->bound.time > now)
            refusal = (Refusal){REFUSAL_FORBIDDEN, early->core, write->pc, write->bound.reason};
        if (write || (!passed && trial.accesses && !trial.has_read))
            break;
        passed |= trial.accesses > 0;
    }
    machine_free(ahead);
    return refusal;
}

bool explain_cannot_pass(const Machine *machine, const Action *early, Text *text) {
    const Program *program = machine->program;
    if (program->options.memory != MEMORY_ARM)
        return false;
    uint64_t load_pc = 0;
    const Refusal refusal = judge_passing(machine, early, &load_pc);
    if (refusal.kind == REFUSAL_NONE || may_be_offered(machine, early))
        return false;
    text_format(text, "Core %u's store at ", early->core);
    explain_place(program, refusal.pc, text);
    text_add(text, " cannot pass its load at ");
    explain_place(program, load_pc, text);
    text_add(text, ": ");
    phrase_rule(program, refusal.reason, true, text);
    text_add(text, ".");
    return true;
}
