/* The state of a run, and the one function that changes it. */
#pragma once

#include "sim/machine/action.h"
#include "sim/machine/event.h"
#include "sim/memory/memory.h"
#include "sim/memory/privacy.h"
#include "sim/program/program.h"

typedef enum { THREAD_QUEUED, THREAD_RUNNING, THREAD_DONE } ThreadState;

typedef struct {
    ThreadState state;
    uint8_t core;
    uint8_t rank; /* its place in that core's queue, from 0 */
    Registers registers;
} Thread;

/* A sleeping core stays at its WFE or WFI. Woken by an event, it executes the WFE again. */
typedef enum { AWAKE, ASLEEP_WFE, ASLEEP_WFI } Sleep;

typedef struct {
    Monitor local, global;
    bool event;
    bool irq_pending;
    int16_t thread; /* NO_THREAD when idle */
    Sleep sleep;
    Context context;
    Fault fault;
    Registers handler; /* in use outside CONTEXT_THREAD */
} Core;

/* What a core remembers only in order to explain and to count. It never changes what happens. */
typedef struct {
    Cause marked;                      /* the last load-exclusive; step 0 if none */
    Cause local_opened, global_opened; /* since then; CAUSE_NONE while Exclusive */
    Cause intruder; /* the first instruction since then that a pair should lack */
    Misuse intrusion;
    Cause attempt;        /* the last store-exclusive; step 0 if none */
    Cause attempt_marked; /* the load-exclusive before it */
    Cause attempt_result; /* why it failed, or CAUSE_NONE */
    uint64_t last_pc;
    uint64_t instructions, attempts, failures[CAUSE_KINDS];
    uint64_t slept_at, steps_asleep; /* see machine_steps_asleep */
} CoreRecord;

typedef struct {
    const Program *program;
    const Privacy *privacy; /* may be NULL */
    uint64_t step;          /* actions applied so far */
    unsigned core_count, thread_count;
    Core *cores;
    Thread *threads;
    CoreRecord *records; /* NULL in a search, which wants no events either */
    Cause *thread_marks; /* each thread's last load-exclusive; NULL with `records` */
    Memory memory;
} Machine;

/* The program, which must have passed cpu_prepare, and the privacy map outlive the machine. */
Machine *machine_new(const Program *program, const Privacy *privacy);
Machine *machine_clone(const Machine *machine);
void machine_copy(Machine *to, const Machine *from); /* both of one program */
void machine_free(Machine *machine);
size_t machine_bytes(const Machine *machine);

/* Whether plain steps go the same way from both: equal registers, monitors, events and values. */
bool machine_same_state(const Machine *a, const Machine *b);

typedef enum {
    REFUSAL_NONE,
    REFUSAL_OVER, /* every thread has returned, or the core has faulted */
    REFUSAL_NO_CORE,
    REFUSAL_IDLE, /* the core has no thread left */
    REFUSAL_ASLEEP,
    REFUSAL_PENDING,     /* an interrupt is pending there already */
    REFUSAL_MASKED,      /* no switch while `core` masks interrupts or is in a handler */
    REFUSAL_EARLY_STORE, /* no switch while `core` has a store visible early */
    REFUSAL_NO_THREAD,   /* there is no such thread, or it has returned */
    REFUSAL_NOT_A_LOAD,
    REFUSAL_NO_SUCH_WRITE, /* a part goes back further than its writes do */
    REFUSAL_NO_SUCH_STORE, /* running alone, the core reaches no such store */
    REFUSAL_TOO_FAR,       /* it reaches none within the steps that are looked ahead */
    REFUSAL_FORBIDDEN,     /* by `reason`; the access is at `pc` */
    REFUSAL_DEAD_END,      /* the core could no longer carry out its early stores */
} RefusalKind;

typedef struct {
    RefusalKind kind;
    unsigned core;
    uint64_t pc;
    Reason reason;
} Refusal;

/* Applies an action and appends its events, if `events` is not NULL. A refusal changes nothing.
 * A core that can step is never refused a plain step. Evicting a core with no mark does nothing. */
Refusal machine_apply(Machine *machine, const Action *action, EventList *events);

enum {
    OFFER_STEP = 1 << 0,
    OFFER_OLDER = 1 << 1, /* the other ways to take that step */
    OFFER_EARLY = 1 << 2, /* costs a look ahead */
    OFFER_IRQ = 1 << 3,
    OFFER_SWITCH = 1 << 4, /* to each other thread of the core; with migrate=on, of any core */
    OFFER_EVICT = 1 << 5,  /* if it holds a mark */
    OFFER_ALL = (1 << 6) - 1,
};

/* Appends the actions of these kinds that one core can take. False if a bound cut the list. */
bool machine_actions(const Machine *machine, unsigned core, unsigned offers, ActionList *actions);

/* What the core executes next, and with which registers; NULL if it is idle or has no code. */
const Instruction *machine_instruction(const Machine *machine, unsigned core);

static inline Registers *machine_registers(const Machine *machine, unsigned core) {
    Core *state = &machine->cores[core];
    if (state->context != CONTEXT_THREAD)
        return &state->handler;
    return state->thread == NO_THREAD ? NULL : &machine->threads[state->thread].registers;
}

static inline bool machine_can_step(const Machine *machine, unsigned core) {
    const Core *state = &machine->cores[core];
    return state->sleep == AWAKE && !state->fault.kind && machine_registers(machine, core);
}

bool machine_can_preempt(const Machine *machine, unsigned core); /* unmasked, and in no handler */
int machine_next_thread(const Machine *machine, unsigned core);  /* of its queue, or NO_THREAD */
uint64_t machine_steps_asleep(const Machine *machine, unsigned core);

static inline bool machine_has_early_store(const Machine *machine, unsigned core) {
    return machine->memory.promises && machine->memory.observers[core].promises;
}

/* If the core is about to execute a store-exclusive, the verdict that it would get now. */
bool machine_predict(const Machine *machine, unsigned core, Cause *verdict);

/* The newest bytes at an address; false if any is unmapped. */
bool machine_peek(const Machine *machine, uint64_t address, unsigned size, uint8_t *bytes);
ExprWorld machine_world(const Machine *machine);
