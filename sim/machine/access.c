/* Every data access: through the memory model, and past the monitors. */
#include <assert.h>

#include "sim/machine/turn.h"

static inline MemoryAccess access_of(const Machine *machine, unsigned core,
                                     const Instruction *instruction, uint64_t address,
                                     unsigned size) {
    MemoryAccess access = {
        machine->program,         core, address, size, .instruction = instruction,
        .step = machine->step + 1};
    if (memory_is_weak(&machine->memory) && instruction) {
        access.private = machine->privacy && machine_is_private(machine, address);
        access.address_dependency = depend_on(machine, core, instruction->address);
    }
    return access;
}

static bool reads_whole(const Machine *machine, const Instruction *instruction) {
    return machine->program->options.herd && instruction->operation == OP_LOAD_EXCLUSIVE;
}

unsigned access_read_count(const Machine *machine, const Instruction *instruction,
                           const Plan *plan) {
    return reads_whole(machine, instruction) ? 1 : plan->part_count;
}

MemoryAccess access_of_read(const Machine *machine, unsigned core, const Instruction *instruction,
                            const Plan *plan, unsigned part) {
    const unsigned size = reads_whole(machine, instruction) ? plan->size : plan->parts[part].size;
    return access_of(machine, core, instruction, plan->parts[part].address, size);
}

static bool fault_at(Turn *turn, FaultKind kind, uint64_t address, unsigned size) {
    step_fault(turn, (Fault){.kind = kind,
                             .address = address,
                             .size = size,
                             .writing = operation_writes(turn->instruction->operation)});
    return true;
}

/* Alignment comes first, so a store-exclusive that is bound to fail still faults. */
static bool faults(Turn *turn) {
    const Plan *plan = turn->plan;
    const bool writing = operation_writes(turn->instruction->operation);
    if (plan->misaligned)
        return fault_at(turn, FAULT_ALIGNMENT, plan->address, plan->alignment);
    for (const Part *part = plan->parts; part < plan->parts + plan->part_count; part++) {
        const FaultKind kind = machine_check_access(turn->machine, part->address, writing);
        if (kind)
            return fault_at(turn, kind, part->address, part->size);
    }
    return writing && turn->machine->memory.blocks.count > LIMIT_WRITTEN_BYTES / BLOCK_SIZE &&
           fault_at(turn, FAULT_MEMORY_LIMIT, plan->address, plan->size);
}

static bool refuse(Refusal *refusal, RefusalKind kind, Reason reason) {
    refusal->kind = kind;
    refusal->reason = reason;
    return false;
}

static bool cas_is_equal(const Turn *turn) {
    const Part *part = turn->plan->parts;
    return memcmp(part->bytes, turn->plan->expected, part->size) == 0;
}

static bool atomic_writes(const Turn *turn) {
    const Operation operation = turn->instruction->operation;
    return operation_writes(operation) && (operation != OP_COMPARE_AND_SWAP || cas_is_equal(turn));
}

static bool load_newest(Turn *turn, Refusal *refusal) {
    if (action_reorders(turn->action))
        return refuse(refusal, REFUSAL_FORBIDDEN, (Reason){RULE_MODEL, turn->pc});
    const Machine *machine = turn->machine;
    for (Part *part = turn->plan->parts; part < turn->plan->parts + turn->plan->part_count; part++)
        memory_newest(&machine->memory, machine->program, part->address, part->size, part->bytes);
    return true;
}

/* The parts of one instruction are independent, so each is worked out before any takes effect. */
static bool load_by_age(Turn *turn, Read *reads, Refusal *refusal) {
    const Machine *machine = turn->machine;
    Plan *plan = turn->plan;
    const unsigned count = access_read_count(machine, turn->instruction, plan);
    assert(count > 0);
    for (unsigned part = action_reorders(turn->action) ? count : ACTION_AGES; part < ACTION_AGES;
         part++)
        if (turn->action->ages[part])
            return refuse(refusal, REFUSAL_NO_SUCH_WRITE, (Reason){0});
    for (unsigned part = 0; part < count; part++) {
        const MemoryAccess access =
            access_of_read(machine, turn->core, turn->instruction, plan, part);
        const bool lone = count == 1 && !operation_writes(turn->instruction->operation);
        reads[part].age = part < ACTION_AGES ? turn->action->ages[part] : 0;
        reads[part].floor = turn->trial && turn->trial->accesses && lone ? turn->trial->floor : 0;
        const Reason reason =
            order_try_read(&machine->memory, &access, &reads[part], plan->parts[part].bytes);
        if (reason.rule == RULE_FORGOTTEN && !machine->memory.forgotten)
            return refuse(refusal, REFUSAL_NO_SUCH_WRITE, reason);
        if (reason.rule)
            return refuse(refusal, REFUSAL_FORBIDDEN, reason);
    }
    if (count < plan->part_count)
        memcpy(plan->parts[1].bytes, plan->parts[0].bytes + plan->parts[0].size,
               plan->parts[1].size);
    if (turn->action->ages[0] && atomic_writes(turn))
        return refuse(refusal, REFUSAL_FORBIDDEN, (Reason){RULE_ATOMIC, turn->pc});
    return true;
}

static void report_read(const Turn *turn, const Part *part, const Read *read) {
    Event *event = record_access(turn, EVENT_READ, part->address, part->size, part->bytes,
                                 read ? read->newest_source : 0);
    if (event && read && read->missed) {
        event->flag = true;
        event->missed_serial = turn->machine->memory.forgotten + read->missed;
        event->cause = record_write_deed(turn->machine, CAUSE_OLDER_VALUE, read->missed);
    }
}

/* The mark is set as the load executes, and lost at once if its value was already overwritten. */
static void mark(Turn *turn, const Read *reads, unsigned count) {
    Memory *memory = &turn->machine->memory;
    const MonitorAccess access = {ACCESS_LOAD_EXCLUSIVE, turn->plan->address, turn->plan->size};
    Time overwritten = 0;
    if (reads) {
        Time *views = memory->observers[turn->core].views;
        views[VIEW_EXCLUSIVE] = views[VIEW_EXCLUSIVE_PICK] = views[VIEW_MARK_LOST] = 0;
        for (const Read *read = reads; read < reads + count; read++) {
            time_raise(&views[VIEW_EXCLUSIVE], read->after);
            time_raise(&views[VIEW_EXCLUSIVE_PICK], read->after_pick);
            if (read->overwritten && (!overwritten || read->overwritten < overwritten))
                overwritten = read->overwritten;
        }
    }
    record_mark(turn);
    marks_own(turn, turn->core, access, CAUSE_NONE);
    if (program_region(turn->machine->program, access.address) != REGION_SHAREABLE)
        return;
    if (overwritten)
        marks_overwritten(turn, overwritten);
    else
        marks_others(turn,
                     (MonitorAccess){ACCESS_OTHER_LOAD_EXCLUSIVE, access.address, access.size},
                     CAUSE_OTHER_LOAD);
}

static void commit_reads(Turn *turn, const Read *reads) {
    const Plan *plan = turn->plan;
    const unsigned count = access_read_count(turn->machine, turn->instruction, plan);
    for (unsigned part = 0; reads && part < count; part++) {
        const MemoryAccess access =
            access_of_read(turn->machine, turn->core, turn->instruction, plan, part);
        order_read(&turn->machine->memory, &access, &reads[part]);
    }
    for (unsigned part = 0; turn->events && part < plan->part_count; part++)
        report_read(turn, &plan->parts[part], reads ? &reads[part < count ? part : 0] : NULL);
    if (turn->instruction->operation == OP_LOAD_EXCLUSIVE)
        mark(turn, reads, count);
}

/* A register that several parts fill depends on them all. */
static void depend_on_reads(Turn *turn, const Read *reads) {
    Machine *machine = turn->machine;
    const Plan *plan = turn->plan;
    const unsigned count = access_read_count(machine, turn->instruction, plan);
    const Dependency selection = depend_selection(turn);
    depend_results(turn);
    RegisterSet filled = turn->instruction->merged;
    for (unsigned index = 0; index < plan->part_count; index++) {
        const Part *part = &plan->parts[index];
        const Dependency loaded =
            dependency_join(reads[index < count ? index : 0].result, selection);
        if (part->loads_pc)
            order_branch(&machine->memory.observers[turn->core], loaded.pick, turn->pc);
        for (RegisterSet data = part->data; !register_set_empty(data);) {
            const RegisterSet one = register_set_of(register_set_pop(&data));
            const bool keeps = register_set_meets(one, filled);
            depend_set(machine, turn->core, one,
                       keeps ? dependency_join(loaded, depend_on(machine, turn->core, one))
                             : loaded);
        }
        filled = register_set_union(filled, part->data);
    }
}

static void tell_trial(const Turn *turn, const MemoryAccess *access, const uint8_t *bytes,
                       Bound bound) {
    TrialWrite *write = &turn->trial->writes[turn->trial->write_count++];
    *write = (TrialWrite){{ACTION_EARLY, (uint8_t)turn->core, .size = (uint8_t)access->size,
                           .address = access->address},
                          turn->pc,
                          bound};
    memcpy(write->promise.bytes, bytes, access->size);
}

/* Other cores' monitors see a write when it becomes visible, and the core's own when it executes.
 */
static void write_part(Turn *turn, const Part *part, const uint8_t *bytes, const Store *store) {
    Machine *machine = turn->machine;
    Memory *memory = &machine->memory;
    Time time = 0, promise = 0;
    if (memory_is_weak(memory)) {
        const MemoryAccess access =
            access_of(machine, turn->core, turn->instruction, part->address, part->size);
        const Bound bound = order_store_bound(memory, &access, store);
        promise = order_promise_for(memory, &access, bound.time, bytes);
        time = order_store(memory, &access, store, bound.time, promise, bytes);
        if (turn->trial && time && !promise)
            tell_trial(turn, &access, bytes, bound);
    } else {
        block_set(memory_block(memory, machine->program, part->address), part->address, part->size,
                  bytes);
    }
    Event *event = record_access(turn, EVENT_WRITE, part->address, part->size, bytes, time);
    if (event && promise) {
        event->flag = true;
        event->cause = record_write_deed(machine, CAUSE_NONE, promise);
    }
    if (turn->instruction->operation != OP_STORE_EXCLUSIVE)
        marks_own(turn, turn->core, (MonitorAccess){ACCESS_STORE, part->address, part->size},
                  CAUSE_OWN_STORE);
    if (!promise)
        marks_others(turn, (MonitorAccess){ACCESS_OTHER_STORE, part->address, part->size},
                     CAUSE_OTHER_STORE);
}

static Store store_of(const Machine *machine, unsigned core, const Instruction *instruction,
                      const Part *part) {
    Store store = {0};
    if (!memory_is_weak(&machine->memory))
        return store;
    store.data = depend_on(machine, core, part->data);
    time_raise(&store.data.pick, depend_on(machine, core, instruction->selectors).pick);
    const Time *views = machine->memory.observers[core].views;
    if (instruction->operation == OP_STORE_EXCLUSIVE)
        store.pair = (Dependency){views[VIEW_EXCLUSIVE], views[VIEW_EXCLUSIVE_PICK]};
    return store;
}

static bool store(Turn *turn) {
    if (!step_execute(turn))
        return false;
    for (const Part *part = turn->plan->parts; part < turn->plan->parts + turn->plan->part_count;
         part++) {
        const Store store = store_of(turn->machine, turn->core, turn->instruction, part);
        write_part(turn, part, part->bytes, &store);
    }
    if (memory_is_weak(&turn->machine->memory))
        depend_results(turn);
    return true;
}

Time access_promise_of_exclusive(const Machine *machine, unsigned core,
                                 const Instruction *instruction, const Part *part) {
    if (!machine->memory.promises)
        return 0;
    const MemoryAccess access = access_of(machine, core, instruction, part->address, part->size);
    const Store store = store_of(machine, core, instruction, part);
    const Bound bound = order_store_bound(&machine->memory, &access, &store);
    return order_promise_for(&machine->memory, &access, bound.time, part->bytes);
}

static bool trial_loses(const Turn *turn) {
    return turn->trial && turn->trial->loses;
}

static bool store_exclusive(Turn *turn) {
    Machine *machine = turn->machine;
    Plan *plan = turn->plan;
    const Part part = plan->parts[0];
    const MonitorAccess access = {ACCESS_STORE_EXCLUSIVE, plan->address, plan->size};
    const Time promise = access_promise_of_exclusive(machine, turn->core, turn->instruction, &part);
    const Cause verdict = marks_verdict(machine, turn->core, access, promise);
    plan->store_fails = verdict.kind != CAUSE_NONE || trial_loses(turn);
    if (!step_execute(turn))
        return false;
    record_attempt(turn, &verdict);
    marks_own(turn, turn->core, access, CAUSE_STORE_EXCLUSIVE);
    if (!plan->store_fails) {
        const Store store = store_of(machine, turn->core, turn->instruction, &part);
        write_part(turn, &part, part.bytes, &store);
    }
    if (memory_is_weak(&machine->memory))
        depend_set(machine, turn->core, turn->instruction->status, depend_selection(turn));
    return true;
}

/* What an atomic writes depends on its operand, and unless it is a swap is picked by its read. An
 * equal CAS returns the value that it compared with, so its result may depend on that instead. */
static void write_atomically(Turn *turn, Read *read) {
    const Instruction *instruction = turn->instruction;
    Store store = {0};
    if (read) {
        const Dependency compare = depend_on(turn->machine, turn->core, instruction->compare);
        store.data = depend_on(turn->machine, turn->core, instruction->operand);
        store.pair = (Dependency){read->after, read->after_pick};
        if (instruction->operation != OP_SWAP)
            time_raise(&store.data.pick, time_max(read->after_pick, compare.pick));
        if (instruction->operation == OP_FETCH_AND_OPERATE)
            store.carry = read->result.view;
        if (instruction->operation == OP_COMPARE_AND_SWAP && !turn->action->from_memory)
            read->result = (Dependency){compare.view, time_max(compare.pick, read->after_pick)};
    }
    write_part(turn, turn->plan->parts, turn->plan->stored, &store);
}

/* A CAS that waits and then does not write has waited for its read. */
static void place_late(const Turn *turn, Read *read) {
    const MemoryAccess access =
        access_of_read(turn->machine, turn->core, turn->instruction, turn->plan, 0);
    uint8_t bytes[BLOCK_SIZE];
    read->floor = read->age ? 0 : turn->trial->floor;
    order_try_read(&turn->machine->memory, &access, read, bytes);
}

static bool load(Turn *turn, Refusal *refusal) {
    Read room[PLAN_PARTS];
    Read *reads = memory_is_weak(&turn->machine->memory) ? room : NULL;
    if (!(reads ? load_by_age(turn, reads, refusal) : load_newest(turn, refusal)))
        return false;
    const bool is_cas = turn->instruction->operation == OP_COMPARE_AND_SWAP;
    const bool writes = atomic_writes(turn) && !(is_cas && trial_loses(turn));
    if (turn->trial && reads) {
        turn->trial->has_read = true;
        if (is_cas && !writes)
            place_late(turn, reads);
    }
    if (!step_execute(turn))
        return false;
    commit_reads(turn, reads);
    if (writes)
        write_atomically(turn, reads);
    if (reads)
        depend_on_reads(turn, reads);
    return true;
}

bool access_memory(Turn *turn, Refusal *refusal) {
    if (faults(turn))
        return false;
    if (turn->trial && machine_can_race(turn->machine, turn->plan))
        turn->trial->accesses = turn->plan->part_count;
    switch (turn->instruction->operation) {
    case OP_STORE: return store(turn);
    case OP_STORE_EXCLUSIVE: return store_exclusive(turn);
    default: return load(turn, refusal);
    }
}

void access_promise(Turn *turn) {
    const Action *action = turn->action;
    const MemoryAccess access =
        access_of(turn->machine, turn->core, NULL, action->address, action->size);
    const Time time = order_promise(&turn->machine->memory, &access, action->bytes);
    Event *event =
        record_access(turn, EVENT_EARLY, action->address, action->size, action->bytes, time);
    if (event)
        event->cause = record_deed(turn, turn->core, CAUSE_NONE, action->address, action->size);
    marks_others(turn, (MonitorAccess){ACCESS_OTHER_STORE, action->address, action->size},
                 CAUSE_OTHER_STORE);
}
