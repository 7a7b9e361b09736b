/* From UTF-8 to characters that are safe to put on this terminal. */
#pragma once

#include <stddef.h>
#include <wchar.h>

#include "sim/base/text.h"

typedef struct {
    wchar_t character; /* 0 for one that is dropped */
    int width;         /* in columns: 0 for an accent, 1 or 2 */
} Glyph;

/* Decodes the character at *text, which is not the end, and moves past it. Control characters and
 * bad bytes become visible; outside a UTF-8 locale everything becomes ASCII. */
Glyph glyph_next(const char **text);

int glyph_width(const char *text);
int glyph_span_width(const char *text, size_t length);

size_t glyph_last_offset(const Text *text); /* of its last character; 0 if it is empty */
void glyph_drop_last(Text *text);

/* The length in bytes of the first line of `text` wrapped to `width`, and where the next starts. */
size_t glyph_wrap(const char *text, int width, const char **rest);
int glyph_wrapped_height(const char *text, int width);
