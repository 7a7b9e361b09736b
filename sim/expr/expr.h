/* Expressions: C's integer operators over variables, memory, registers and monitors. */
#pragma once

#include "sim/base/alloc.h"
#include "sim/base/error.h"
#include "sim/base/limits.h"
#include "sim/cpu/registers.h"

typedef struct Expr Expr;
typedef struct Program Program;

typedef enum { EXPR_LOCAL, EXPR_GLOBAL, EXPR_EVENT, EXPR_ASLEEP, EXPR_DONE } ExprQuery;

/* The state that an expression is evaluated in. */
typedef struct {
    const void *state;
    bool (*load)(const void *state, uint64_t address, unsigned size, uint8_t *bytes);
    const Registers *(*registers)(const void *state, unsigned thread);
    bool (*query)(const void *state, ExprQuery query, unsigned index);
} ExprWorld;

/* What expressions can see. A search must not hide or merge any of it. */
typedef struct {
    RegisterSet registers[LIMIT_THREADS];
    uint64_t pc_threads;    /* one bit for each thread whose pc is named */
    uint64_t done_threads;  /* done(T) */
    uint32_t queried_cores; /* local(C), global(C), event(C), asleep(C) */
    bool reads_memory;
    bool may_read_stacks; /* through an address that is not constant, or that lies in a stack */
} ExprFootprint;

Expr *expr_parse(const Program *program, const char *text, Error *error);
void expr_free(Expr *expr);
const char *expr_text(const Expr *expr);

/* False on a division by zero or an unmapped address. The error may be NULL. */
bool expr_evaluate(const Expr *expr, const ExprWorld *world, uint64_t *value, Error *error);

/* Whether its value reads best as a signed number. */
bool expr_is_signed(const Expr *expr);

/* Adds to the footprint. */
void expr_footprint(const Expr *expr, ExprFootprint *footprint);
