/* What the grammar (parse.c), the typing (operand.c) and the names (name.c) share. */
#pragma once

#include "sim/expr/node.h"

typedef struct {
    const Program *program;
    const char *text, *at;
    Expr *expr;
    Error *error;
    unsigned nesting;
    bool is_argument; /* then `core` is $core, and no thread has started */
    unsigned core;
} Parser;

/* A place in memory, which is loaded only once its value is needed; or a value. */
typedef struct {
    const Node *node;    /* the value, or the address of the place */
    const Type *place;   /* NULL for a value */
    const Type *pointee; /* of a value that is a typed address; else NULL */
    const Member *member;
    bool is_label;
    bool is_exact;     /* u32[..] and its kin have one reading */
    uint64_t past_end; /* the length of the array that a constant index has overrun; else 0 */
    const char *start, *end;
} Operand;

/* Sets the error, with a caret under `where`. Returns false. */
bool parser_fail(Parser *parser, const char *where, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Adds the text and the caret to an error that is set already. Returns false. */
bool parser_point(Parser *parser, const char *where);

size_t parser_word_length(const char *text);

const Node *operand_node(Parser *parser, Node node);
const Node *operand_number(Parser *parser, uint64_t number, Sign sign);

/* Each of these changes its first operand into the result. */
bool operand_load(Parser *parser, Operand *operand);
bool operand_combine(Parser *parser, Operand *left, NodeKind kind, const Node *right);
bool operand_choose(Parser *parser, Operand *condition, const Node *yes, const Node *no);
bool operand_address(Parser *parser, Operand *operand);
bool operand_follow(Parser *parser, Operand *pointer);
bool operand_index(Parser *parser, Operand *array, const Node *index);
bool operand_member(Parser *parser, Operand *record, const char *name, size_t length);

/* Each reads from parser->at and moves it on. */
bool name_parse(Parser *parser, Operand *operand);
bool name_parse_register(Parser *parser, uint64_t thread, Operand *operand);

/* Refuses a core or thread that the program lacks, or any at all in an argument. */
bool name_check_index(Parser *parser, const char *where, uint64_t index, bool is_thread);
