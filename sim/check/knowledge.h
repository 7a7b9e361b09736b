/* What a search assumes about a program. It starts with the boldest assumptions and checks every
 * step against them; the first step that breaks one is always reached, since all was exact until
 * then. The search then starts again, knowing better. */
#pragma once

#include "sim/check/check.h"
#include "sim/check/flow.h"
#include "sim/check/races.h"

typedef struct {
    const Program *program;
    Flow flow;
    ExprFootprint named;   /* by any property, or listed as a final value */
    ExprFootprint watched; /* by an `always` */
    bool has_queues;       /* some core has, or can get, a second thread */
    bool has_handlers;

    Privacy privacy;
    bool private_stacks;
    bool
        clears_stack; /* nothing reads stack that it has not written since the stack grew over it */

    /* Whether it can matter just when a mark is lost: by a failure that shows, or by an event. */
    bool feels_marks;
    bool feels_retries; /* even where a store-exclusive only tries again */
    Races races;
    bool outdated; /* an assumption has failed */
} Knowledge;

void knowledge_init(Knowledge *knowledge, const Program *program, const CheckSettings *settings);
void knowledge_free(Knowledge *knowledge);

/* Brings the analysis up to date for a search from the beginning. */
void knowledge_renew(Knowledge *knowledge);

/* Checks the access that a core is about to make. */
void knowledge_see_access(Knowledge *knowledge, const Machine *machine, unsigned core,
                          const Instruction *instruction, const Plan *plan);

/* Checks where an indirect branch has led. */
void knowledge_see_arrival(Knowledge *knowledge, Position position);

/* Whether code other than its one thread can run on the core. */
static inline bool knowledge_is_crowded(const Knowledge *knowledge, unsigned core) {
    return knowledge->has_queues || knowledge->program->handlers[core].name;
}

static inline bool knowledge_is_queried(const Knowledge *knowledge, unsigned core) {
    return knowledge->named.queried_cores >> core & 1;
}

/* The AHEAD bits for all that may yet run on the core. */
uint64_t knowledge_ahead(const Knowledge *knowledge, const Machine *machine, unsigned core);
