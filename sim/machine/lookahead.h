/* Running one core alone, in every possible way, to see which of its stores could be visible now.
 */
#pragma once

#include "sim/machine/machine.h"

/* Holds the machines that a look ahead works on, so that a search can reuse them. */
typedef struct Lookahead Lookahead;

Lookahead *lookahead_new(void);
void lookahead_free(Lookahead *lookahead);

typedef struct {
    /* Only stores that pass the core's next access. Any execution can be arranged so that each
     * core runs as far as it can before it makes a store visible early, so no other is needed. */
    bool passing_only;
    unsigned interrupts; /* a handler's stores can pass the thread's, and the other way round */
    /* A store that follows a failed store-exclusive can be visible before the write that would fail
     * it only if the mark is lost for another reason, which may happen this often. */
    unsigned lost_marks;
    uint64_t max_work;
    /* If given, the registers that matter at a position. A loop that comes back to a store with
     * nothing changed is then followed no further: a run without that lap does all the same. */
    RegisterSet (*live)(const void *context, Position position);
    /* If given, where losing the mark to the same write again is one of those times. */
    bool (*counts_failures)(const void *context, Position position);
    const void *context;
    unsigned idle_laps; /* so many such laps are followed even so */
} LookaheadScope;

/* Appends the early stores. It may list one that leads to a dead end. False if it was cut short. */
bool lookahead_offers(Lookahead *lookahead, const Machine *machine, unsigned core,
                      LookaheadScope scope, ActionList *offers);

/* Those worth offering to a person: each passes an access and can be carried out. */
bool lookahead_useful_offers(const Machine *machine, unsigned core, ActionList *offers);

/* Whether the model allows this early store. Either way `pc` is the store's, if one was found. */
Refusal lookahead_judge(const Machine *machine, const Action *early);

/* Steps the core to the store, with its first access put in the future. If that is a load, gives
 * its address and what keeps the store behind it. */
Refusal lookahead_judge_passing(const Machine *machine, const Action *early, uint64_t *load_pc);

/* False only if the core surely cannot carry out the stores that are visible already. */
bool lookahead_can_fulfil(Lookahead *lookahead, const Machine *machine, unsigned core);

enum { LOOKAHEAD_INTERRUPTS = 2 }; /* the most handler runs that a store can be early by */
enum { LOOKAHEAD_WORK = 200000 };  /* about one for each instruction */
