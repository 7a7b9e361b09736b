/* Which two accesses passed each other in a reordering, and what would have kept them in order. */
#pragma once

#include "sim/explain/explain.h"

typedef struct {
    Event event; /* a read or a write */
    uint64_t step;
    const Instruction *instruction;
} PastAccess;

/* All zeros has seen nothing; free(accesses.items) releases it. */
typedef struct {
    ARRAY(PastAccess) accesses;
    uint64_t last_sev[LIMIT_CORES], last_consume[LIMIT_CORES];
    struct {
        const Instruction *instruction;
        uint64_t step;
    } last_barrier[LIMIT_CORES];
    unsigned count;  /* of reorderings so far */
    unsigned splits; /* those that only part the accesses of one instruction */
} Reorderings;

/* Takes each step of a run in turn, and appends a line for each reordering that it completes. */
void reorderings_follow(Reorderings *reorderings, const Step *step, Text *text);
