/* What the parts of the litmus parser share. Its functions return false on an error. */
#pragma once

#include "sim/load/litmus/litmus.h"

typedef struct {
    LitmusTest *test;
    const char *text; /* with look-alikes made plain and comments made blank */
    const char *at;
    const char *counted; /* `line` is the line of this place */
    unsigned line;
    unsigned depth;
    Error *error;
} Scanner;

/* Each first skips white space. */
char scan_peek(Scanner *scanner);
bool scan_accept(Scanner *scanner, const char *token);
bool scan_keyword(Scanner *scanner, const char *word); /* a whole word, in any case */
bool scan_expect(Scanner *scanner, const char *token);
bool scan_number(Scanner *scanner, LitmusValue *number);
bool scan_refuse(Scanner *scanner, const char *expected); /* "expected ..., not ..." */

size_t scan_word_length(const char *text);
unsigned scan_line(Scanner *scanner);
bool scan_fail(Scanner *scanner, const char *format, ...) __attribute__((format(printf, 2, 3)));
void scan_warn(Scanner *scanner, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* state.c: locations, types and values. */
bool scan_at_register(Scanner *scanner);
bool scan_location(Scanner *scanner, size_t *location);
bool scan_type(Scanner *scanner, LitmusType *type);
bool scan_subscript(Scanner *scanner, size_t location, long *element); /* after its "[" */
bool scan_value(Scanner *scanner, LitmusValue *value);
bool scan_initial_state(Scanner *scanner);

bool scan_code(Scanner *scanner);       /* code.c */
bool scan_conditions(Scanner *scanner); /* condition.c */
void litmus_clause_free(LitmusClause *clause);

/* spelling.c: appends the words of one instruction, in lower case but for labels and %names. */
void litmus_respell(Arch arch, const char *text, unsigned line, LitmusThread *thread);

/* The operand that names a place in the code, if the instruction has one; else NULL. */
const char *litmus_target(Arch arch, const char *instruction);

/* resolve.c: replaces labels and symbolic registers. */
bool litmus_find_label(const LitmusThread *thread, const char *name, size_t length,
                       uint64_t *address);
bool litmus_resolve(LitmusTest *test, Error *error);
