#include "sim/check/knowledge.h"

#include <stdlib.h>

#include "sim/machine/turn.h"
#include "sim/program/code.h"

typedef struct {
    uint64_t block;
    uint16_t mask;
} Bytes;

static void add_bytes(Table *table, uint64_t block, uint16_t mask) {
    Bytes *bytes = table_find(table, block);
    (bytes ? bytes : (Bytes *)table_add(table, block))->mask |= mask;
}

static bool has_bytes(const Table *table, uint64_t block, uint16_t mask) {
    const Bytes *bytes = table_find(table, block);
    return bytes && (bytes->mask & mask);
}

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
}

void knowledge_init(Knowledge *knowledge, const Program *program, const CheckSettings *settings) {
    *knowledge = (Knowledge){.program = program,
                             .flow.program = program,
                             .races = TABLE_OF(Bytes),
                             .withheld = TABLE_OF(Bytes)};
    find_footprints(knowledge);
    uint32_t occupied = 0;
    knowledge->has_queues = program->options.migrate;
    for (size_t index = 0; index < program->threads.count; index++) {
        knowledge->has_queues |= occupied >> program->threads.items[index].core & 1;
        occupied |= 1U << program->threads.items[index].core;
    }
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
    table_free(&knowledge->races);
    table_free(&knowledge->withheld);
}

void knowledge_renew(Knowledge *knowledge) {
    flow_analyse(&knowledge->flow);
    table_clear(&knowledge->withheld);
    knowledge->outdated = false;
}

static Range granule_of(const Program *program, const Part *part) {
    const uint64_t granule =
        program->options.monitors.granule ? program->options.monitors.granule : 1;
    return (Range){part->address & ~(granule - 1),
                   ((part->address + part->size - 1) | (granule - 1)) + 1};
}

/* Another core's store anywhere in a marked granule can be felt. */
static Range reach_of(const Program *program, const Instruction *instruction, const Part *part) {
    const bool marks = instruction->operation == OP_LOAD_EXCLUSIVE;
    return marks ? granule_of(program, part) : (Range){part->address, part->address + part->size};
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
        const Range range = reach_of(machine->program, instruction, part);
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

static bool may_miss_a_write(const Memory *memory, unsigned core, const Part *part) {
    const Block *block = table_find(&memory->blocks, block_of(part->address));
    const Observer *observer = &memory->observers[core];
    const ByteNote *notes = order_notes(observer, part->address);
    for (unsigned byte = 0; block && byte < part->size; byte++)
        if (block->last[part->address % BLOCK_SIZE + byte] >
            time_max(observer->views[VIEW_NEXT_READ], notes[byte].coherence))
            return true;
    return false;
}

static void see_races(Knowledge *knowledge, const Machine *machine, unsigned core,
                      const Instruction *instruction, const Part *part) {
    const bool plain = instruction->operation == OP_LOAD || instruction->operation == OP_STORE;
    if (plain && !may_miss_a_write(&machine->memory, core, part))
        return;
    const Range range = reach_of(machine->program, instruction, part);
    for (uint64_t address = range.from; address < range.to;
         address = block_of(address) + BLOCK_SIZE) {
        const uint64_t end =
            block_of(address) + BLOCK_SIZE < range.to ? block_of(address) + BLOCK_SIZE : range.to;
        add_bytes(&knowledge->races, block_of(address),
                  block_mask(address, (unsigned)(end - address)));
    }
}

void knowledge_see_access(Knowledge *knowledge, const Machine *machine, unsigned core,
                          const Instruction *instruction, const Plan *plan) {
    for (const Part *part = plan->parts; part < plan->parts + plan->part_count; part++) {
        if (machine->privacy && program_stack_of(machine->program, part->address) >= 0)
            see_stack_access(knowledge, machine, core, instruction, part);
        if (machine->memory.model == MEMORY_ARM)
            see_races(knowledge, machine, core, instruction, part);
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

bool knowledge_withholds(Knowledge *knowledge, const Action *early) {
    const uint16_t mask = block_mask(early->address, early->size);
    if (has_bytes(&knowledge->races, block_of(early->address), mask))
        return false;
    add_bytes(&knowledge->withheld, block_of(early->address), mask);
    return true;
}

void knowledge_review_races(Knowledge *knowledge) {
    for (size_t index = 0; index < knowledge->withheld.count; index++) {
        const Bytes *bytes = table_at(&knowledge->withheld, index);
        knowledge->outdated |= has_bytes(&knowledge->races, bytes->block, bytes->mask);
    }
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
