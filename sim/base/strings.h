/* Lists of strings, and the little scanning that the loader's parsers share. */
#pragma once

#include "sim/base/alloc.h"

#include <stdbool.h>

/* It owns its strings. All zeros is empty. */
typedef ARRAY(char *) Strings;

void strings_add(Strings *strings, const char *format, ...) __attribute__((format(printf, 2, 3)));
void strings_add_once(Strings *strings, const char *start, size_t length);
void strings_split(Strings *strings,
                   const char *text); /* at blanks; quotes group and are dropped */
void strings_sort_unique(Strings *strings);
bool strings_contain(const Strings *strings, const char *string);
void strings_free(Strings *strings);

const char *skip_blanks(const char *at);
bool starts_with(const char *text, const char *prefix);
bool ends_with(const char *text, const char *suffix);
bool is_word(const char *word, const char *start, size_t length); /* in either case */

/* The length of the C identifier, or of the assembler's symbol, that starts here; 0 if none. */
size_t identifier_length(const char *at);
size_t symbol_length(const char *at);

/* The start of the next line, or the end of the text. */
const char *next_line(const char *at);
