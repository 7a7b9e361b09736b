#include "sim/check/knowledge.h"

#include <stdlib.h>

#include "sim/machine/turn.h"
#include "sim/program/code.h"

static void find_footprints(Knowledge *knowledge) {
    const Program *program = knowledge->program;
    for (size_t index = 0; index < program->properties.count; index++) {
        const Property *property = &program->properties.items[index];
        if (property->kind != PROPERTY_MUTEX)
            expr_footprint(property->expr, &knowledge->named);
        if (property->kind == PROPERTY_ALWAYS)
            expr_footprint(property->expr, &knowledge->watched);
    }
    for (size_t index = 0; index < program->observed.count; index++)
        expr_footprint(program->observed.items[index], &knowledge->named);
    for (size_t thread = 0; thread < program->threads.count; thread++) {
        knowledge->flow.named =
            register_set_union(knowledge->flow.named, knowledge->named.registers[thread]);
        knowledge->flow.watched =
            register_set_union(knowledge->flow.watched, knowledge->watched.registers[thread]);
    }
}

void knowledge_init(Knowledge *knowledge, const Program *program, const CheckSettings *settings) {
    *knowledge = (Knowledge){.program = program, .flow.program = program};
    races_init(&knowledge->races);
    find_footprints(knowledge);
    uint32_t occupied = 0;
    knowledge->has_queues = program->options.migrate;
    for (size_t index = 0; index < program->threads.count; index++) {
        knowledge->has_queues |= occupied >> program->threads.items[index].core & 1;
        occupied |= 1U << program->threads.items[index].core;
    }
    /* A switch by hand can move a thread, whatever `migrate` says. */
    for (size_t index = 0; index < settings->history_count; index++)
        knowledge->has_queues |= settings->history[index].kind == ACTION_SWITCH;
    for (unsigned core = 0; core < program->core_count; core++)
        knowledge->has_handlers |= program->handlers[core].name != NULL;
    knowledge->private_stacks =
        (settings->reductions & REDUCE_PRIVATE) && !knowledge->watched.may_read_stacks;
    knowledge->clears_stack =
        (settings->reductions & REDUCE_DEAD) && !knowledge->named.may_read_stacks;
    for (size_t index = 0;
         settings->history_privacy && index < settings->history_privacy->shared.count; index++)
        privacy_share(&knowledge->privacy, settings->history_privacy->shared.items[index]);
}

void knowledge_free(Knowledge *knowledge) {
    flow_free(&knowledge->flow);
    free(knowledge->privacy.shared.items);
    races_free(&knowledge->races);
}

void knowledge_renew(Knowledge *knowledge) {
    flow_analyse(&knowledge->flow);
    const Flow *flow = &knowledge->flow;
    const Program *program = knowledge->program;
    knowledge->feels_retries =
        (flow->shows_failures && (program->options.monitors.choices & GLOBAL_SINGLE_OWNER)) ||
        (flow->anywhere & AHEAD_WFE) || knowledge->named.queried_cores ||
        knowledge->watched.pc_threads || program->restarts.count ||
        !register_set_empty(flow->watched);
    knowledge->feels_marks = knowledge->feels_retries || flow->shows_failures;
    races_renew(&knowledge->races);
    knowledge->outdated = false;
}

static bool is_ordinary(const Instruction *instruction) {
    return (instruction->operation == OP_LOAD || instruction->operation == OP_STORE) &&
           !instruction->acquire && !instruction->release;
}

static void see_stack_access(Knowledge *knowledge, const Machine *machine, unsigned core,
                             const Instruction *instruction, const Part *part) {
    const Core *state = &machine->cores[core];
    const int own = state->context == CONTEXT_THREAD ? state->thread : (int)(LIMIT_THREADS + core);
    if (program_stack_of(machine->program, part->address) != own || !is_ordinary(instruction)) {
        const Range range =
            races_reach(machine->program, instruction->operation == OP_LOAD_EXCLUSIVE, part);
        for (uint64_t block = block_of(range.from); block < range.to; block += BLOCK_SIZE)
            knowledge->outdated |= machine_is_private(machine, block);
        privacy_share(&knowledge->privacy, range);
    } else if (knowledge->clears_stack && instruction->operation == OP_LOAD &&
               machine_is_private(machine, part->address)) {
        const Block *block = table_find(&machine->memory.blocks, block_of(part->address));
        if (block_mask(part->address, part->size) & ~(block ? block->written : 0)) {
            knowledge->clears_stack = false;
            knowledge->outdated = true;
        }
    }
}

void knowledge_see_access(Knowledge *knowledge, const Machine *machine, unsigned core,
                          const Instruction *instruction, const Plan *plan) {
    for (const Part *part = plan->parts; part < plan->parts + plan->part_count; part++) {
        if (machine->privacy && program_stack_of(machine->program, part->address) >= 0)
            see_stack_access(knowledge, machine, core, instruction, part);
        if (!machine_is_private(machine, part->address))
            races_see(&knowledge->races, machine, core, instruction, part, knowledge->feels_marks);
        if (!knowledge->flow.leaks_stack_pointer &&
            register_set_meets(part->data, register_set_of(REG_SP)))
            knowledge->outdated = knowledge->flow.leaks_stack_pointer = true;
    }
}

void knowledge_see_arrival(Knowledge *knowledge, Position position) {
    if (knowledge->outdated || flow_is_target(&knowledge->flow, position) ||
        !code_at(knowledge->program, position))
        return;
    ARRAY_PUSH(knowledge->flow.targets, position);
    knowledge->outdated = true;
}

/* A handler's entry and return act as an ISB. */
uint64_t knowledge_ahead(const Knowledge *knowledge, const Machine *machine, unsigned core) {
    if (knowledge_is_crowded(knowledge, core)) {
        const bool has_code =
            knowledge->program->handlers[core].name || knowledge->program->switch_hooks[core].name;
        return knowledge->flow.anywhere | (has_code ? AHEAD_SYNC : 0);
    }
    const Registers *registers = machine_registers(machine, core);
    return registers ? flow_live(&knowledge->flow, registers->position).scalars : 0;
}
