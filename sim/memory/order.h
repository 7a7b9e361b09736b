/* The rules of the weak memory models: what a load may return, and when a store may be visible. */
#pragma once

#include "sim/memory/memory.h"

static inline Time time_max(Time a, Time b) {
    return a > b ? a : b;
}

static inline void time_raise(Time *view, Time to) {
    *view = time_max(*view, to);
}

static inline Dependency dependency_join(Dependency a, Dependency b) {
    return (Dependency){time_max(a.view, b.view), time_max(a.pick, b.pick)};
}

/* One single-copy atomic access by one core. */
typedef struct {
    const Program *program;
    unsigned core;
    uint64_t address;
    unsigned size;
    bool private; /* see privacy.h */
    Dependency address_dependency;
    const Instruction *instruction;
    uint64_t step;
} MemoryAccess;

/* A read that has been worked out but has not happened yet. */
typedef struct {
    unsigned age; /* in: how many of the newest writes it misses */
    Time floor;   /* in: a look ahead puts the read no earlier than this */
    Time before;  /* the bound that earlier instructions put on it */
    Time at;
    Time after, after_pick;
    Dependency result;
    Time sources[BLOCK_SIZE];
    uint16_t forwarded; /* one bit for each byte that came from the core's own recent store */
    Time newest_source;
    Time missed;      /* the oldest of the writes that its age skips, or 0 */
    Time overwritten; /* another core's first write over what it returns, or 0 */
    bool repeats;     /* refused only because a smaller age is the same read */
} Read;

/* Fills the read and the bytes, or says what forbids it. Age 0 is never forbidden. */
Reason order_try_read(const Memory *memory, const MemoryAccess *access, Read *read, uint8_t *bytes);
void order_read(Memory *memory, const MemoryAccess *access, const Read *read);

/* The time of the core's first promise to these bytes, or one after the last write. Ages count
 * back from here, since a load cannot return a store that follows it. */
Time order_horizon(const Memory *memory, unsigned core, uint64_t address, unsigned size);

typedef struct {
    Dependency data;
    Dependency pair; /* exclusive or atomic: the read's `after` and `after_pick` */
    Time carry;
} Store;

/* An access can only be placed after this time. */
typedef struct {
    Time time;
    Reason reason;
} Bound;

static inline void bound_raise(Bound *bound, Time to, Reason reason) {
    if (to > bound->time)
        *bound = (Bound){to, reason};
}

Bound order_store_bound(const Memory *memory, const MemoryAccess *access, const Store *store);

/* The promise that a store of these bytes would fulfil, or 0. */
Time order_promise_for(const Memory *memory, const MemoryAccess *access, Time bound,
                       const uint8_t *bytes);

/* Fulfils `promise`, or if that is 0 adds a write. Returns its time; 0 for a private one. */
Time order_store(Memory *memory, const MemoryAccess *access, const Store *store, Time bound,
                 Time promise, const uint8_t *bytes);

Time order_promise(Memory *memory, const MemoryAccess *access, const uint8_t *bytes);

/* Lets time pass with no write, so that a look ahead can place a read in the future. */
void order_tick(Memory *memory);

/* Whether the core's own bounds have passed one of its promises. */
bool order_is_stranded(const Memory *memory, unsigned core);

void order_barrier(Observer *observer, const Instruction *instruction);
void order_synchronize(Observer *observer, uint64_t pc); /* ISB, exception entry and return */
void order_branch(Observer *observer, Time pick, uint64_t pc);
void order_consume_event(Observer *observer, uint64_t pc);
void order_switch(Memory *memory, unsigned core);

/* Raises a view that bounds later accesses, and remembers why. */
void order_bound(Observer *observer, ViewKind view, Time to, Rule rule, uint64_t pc);

/* Under tso, exclusives and atomics are full barriers. */
static inline bool order_is_locked(const Memory *memory, const Instruction *instruction) {
    return memory->model == MEMORY_TSO && instruction->operation != OP_LOAD &&
           instruction->operation != OP_STORE;
}

const ByteNote *order_notes(const Observer *observer, uint64_t address); /* from that byte on */
ByteNote *order_edit_notes(Observer *observer, uint64_t address);
