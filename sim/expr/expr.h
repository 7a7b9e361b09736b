/* Expressions: C's integer operators over variables, memory, registers and monitors. */
#pragma once

#include "sim/base/alloc.h"
#include "sim/base/error.h"
#include "sim/base/limits.h"
#include "sim/base/text.h"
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

/* The memory that a program starts with; it has no registers and no monitors. */
ExprWorld expr_initial_memory(const Program *program);

/* What expressions can see. A search must not hide or merge any of it. */
typedef struct {
    RegisterSet registers[LIMIT_THREADS];
    uint64_t pc_threads;    /* one bit for each thread whose pc is named */
    uint64_t done_threads;  /* done(T) */
    uint32_t queried_cores; /* local(C), global(C), event(C), asleep(C) */
    bool reads_memory;
    bool may_read_stacks; /* through an address that is not constant, or that lies in a stack */
} ExprFootprint;

/* NULL on an error, whose message ends with two lines: the text, and a caret under the place.
 * The program's symbols, debug information, cores and threads must be in place. */
Expr *expr_parse(const Program *program, const char *text, Error *error);

/* Parses as much as makes an expression, and moves `*text` past it and any spaces. */
Expr *expr_parse_prefix(const Program *program, const char **text, Error *error);

/* The same for an argument of a call, which is evaluated at once: `$core` is `core`, variables have
 * their initial values, and registers and monitors are refused. It needs no cores or threads. */
bool expr_parse_argument(const Program *program, const char **text, unsigned core, uint64_t *value,
                         Error *error);

void expr_free(Expr *expr); /* NULL is allowed */
const char *expr_text(const Expr *expr);

/* False on a division by zero or an unmapped address. The error may be NULL. */
bool expr_evaluate(const Expr *expr, const ExprWorld *world, uint64_t *value, Error *error);

/* Where a variable, element, member or `u32[..]` lies. False for anything else. */
bool expr_locate(const Expr *expr, const ExprWorld *world, uint64_t *address, unsigned *size,
                 Error *error);

/* Appends a value of this expression: "-1", "42", "0xdeadbeef" or "&nodes[1]". */
void expr_format(const Expr *expr, uint64_t value, Text *text);

/* The same for any value of `size` bytes, such as a register's or a cell's. */
void expr_format_value(const Program *program, uint64_t value, unsigned size, bool is_signed,
                       Text *text);

/* Adds to Program.observed each register and variable that it names and that is not there yet.
 * Memory at an address that can vary is left out, so evaluating these never fails. */
void expr_observe(const Expr *expr, Program *program);
void expr_observe_properties(Program *program, size_t first); /* each from that one on */

/* Whether it has a form like `0 <= n <= 2` or `a == b == 2`, which C reads as nobody means it. */
bool expr_chains_comparisons(const Expr *expr);

/* Whether its value reads best as a signed number. */
bool expr_is_signed(const Expr *expr);

/* Adds to the footprint. */
void expr_footprint(const Expr *expr, ExprFootprint *footprint);
