/* Litmus tests in herd7's format, for AArch64 and ARM: from text to a test, and on to a program. */
#pragma once

#include "sim/load/load.h"

/* Every address is fixed while parsing. They fit in 31 bits and are unlikely as plain numbers, so
 * that a value can be told to be a pointer. */
enum {
    LITMUS_CODE = 0x69d30000,
    LITMUS_DATA = 0x6a370000,
    LITMUS_STRIDE = 1 << 16, /* from one variable to the next */
    LITMUS_ARRAY_BYTES = 1 << 15,
    LITMUS_LINES = 100000,
    LITMUS_LOCATIONS = 1024,
    LITMUS_INSTRUCTIONS = 16384,
    LITMUS_DEPTH = 100, /* of a condition */
};

enum { LITMUS_MEMORY = -1, LITMUS_ANY_THREAD = -2 };

typedef unsigned __int128 LitmusValue;

typedef struct {
    unsigned size; /* of one element */
    bool is_signed;
    size_t length; /* of an array; else 0 */
} LitmusType;

/* A variable, or a thread's register. */
typedef struct {
    char *name; /* "x", "X2", "%symbolic" */
    int thread; /* or LITMUS_MEMORY; LITMUS_ANY_THREAD for a symbolic register */
    RegisterName machine_register;
    uint64_t address;
    LitmusType type;
    bool is_typed; /* else its initial value is not cut to the type that it prints as */
    ARRAY(LitmusValue) initial; /* one value an element; empty for zeros */
} LitmusLocation;

/* What a condition or `locations` names: a location, or one element of it. */
typedef struct {
    size_t location;
    long element; /* -1 for the whole */
    LitmusType type;
    bool is_shown; /* not only in the filter */
    size_t first;  /* of its values in a state */
} LitmusTerm;

typedef enum {
    CLAUSE_AND,
    CLAUSE_OR,
    CLAUSE_NOT,
    CLAUSE_IMPLIES,
    CLAUSE_IS,
    CLAUSE_SAME
} ClauseKind;

/* An empty CLAUSE_AND is true and an empty CLAUSE_OR false. */
typedef struct LitmusClause LitmusClause;
struct LitmusClause {
    ClauseKind kind;
    ARRAY(LitmusClause) parts;
    size_t term, other_term; /* `term` IS the values, or the SAME as `other_term` */
    ARRAY(LitmusValue) values;
};

typedef enum { LITMUS_EXISTS, LITMUS_NOT_EXISTS, LITMUS_FORALL } LitmusQuantifier;

/* One word of code. */
typedef struct {
    char *text; /* as GNU as wants it, once parsing is over */
    unsigned line;
} LitmusInstruction;

/* What one thread has on one line of the file. */
typedef struct {
    char *text;
    unsigned line;
    size_t index; /* of the instruction that it starts at */
} LitmusCell;

typedef struct {
    ARRAY(LitmusInstruction) instructions; /* the last is a branch to the end of the test */
    ARRAY(LitmusCell) cells, labels;
    ARRAY(size_t) starts; /* of the instructions as written, some of which take several words */
    uint64_t address;
} LitmusThread;

typedef struct {
    char *path, *name, *source;
    Arch arch;
    ARRAY(LitmusThread) threads;
    uint64_t end; /* of the code; threads return here */
    ARRAY(LitmusLocation) locations;
    ARRAY(LitmusTerm) terms;
    size_t state_length; /* the number of values in all the terms */
    LitmusClause filter, condition;
    LitmusQuantifier quantifier;
    unsigned condition_line;
    ARRAY(char *) warnings;
} LitmusTest;

/* The text is as input_decode gives it. NULL on an error, which names the path and the line. */
LitmusTest *litmus_parse(const char *path, const char *text, Error *error);
void litmus_free(LitmusTest *test); /* NULL is allowed */

/* The cell that the instruction at an address came from, or NULL. */
const LitmusCell *litmus_cell_at(const LitmusTest *test, uint64_t address);

/* A test on its way through the assembler. Exactly one of `code` and `failure` gets set. */
typedef struct {
    LitmusTest *test;
    uint8_t *code;
    char *failure;
} LitmusJob;

/* Starts the toolchain as seldom as it can. Jobs that have failed already are passed over. */
void litmus_assemble(LitmusJob *jobs, size_t count);
void litmus_job_free(LitmusJob *job);

/* Its one final property fails on the outcome of interest, and it
 * observes the values of a state in order, the halves of a 128-bit one apart. */
Program *litmus_program(const LitmusTest *test, const uint8_t *code, Error *error);

/* property.c: gives a program that property and those observed values. */
bool litmus_add_property(const LitmusTest *test, Program *program, const SourceFile *file,
                         Error *error);

/* All of the above for one text. */
Program *litmus_load(const char *path, const char *text, Error *error);

/* Applies each "NAME=VALUE". The smallest granule stands for just the bytes accessed. */
bool litmus_set_options(Program *program, const LoadWords *options, Error *error);

/* A state holds state_length values, each cut to its type. */
void litmus_state(const LitmusTest *test, const uint64_t *observed, LitmusValue *state);
bool litmus_holds(const LitmusTest *test, const LitmusClause *clause, const LitmusValue *state);
LitmusValue litmus_fit(LitmusType type, LitmusValue value);
LitmusValue litmus_initial_value(const LitmusLocation *location, size_t element);

/* The variable that a value points into or near, or NULL. */
const LitmusLocation *litmus_pointee(const LitmusTest *test, LitmusValue value);

static inline size_t litmus_length(LitmusType type) {
    return type.length ? type.length : 1;
}

/* These append what herd7 prints: "[x]=1", "0:X1=y+4" or "t={1,2}"; "exists (...)". */
void litmus_print_term(const LitmusTest *test, const LitmusTerm *term, const LitmusValue *values,
                       Text *text);
void litmus_print_condition(const LitmusTest *test, Text *text);
