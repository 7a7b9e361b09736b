/* Users' files and text: reading them however they were saved, and making them safe to show. */
#pragma once

#include "sim/base/error.h"
#include "sim/base/text.h"

enum { INPUT_TEXT_LIMIT = 64 << 20 };

/* Appends the bytes of a file or a pipe. It never waits for ever, and errors name the path. */
bool input_read_bytes(const char *path, size_t limit, Text *bytes, Error *error);

/* Appends UTF-8, UTF-16, UTF-32, GBK or Latin-1 as UTF-8 with no byte-order mark and no NUL, in
 * which every line, the last too, ends in "\n". Errors do not name a file. */
bool input_decode(const void *bytes, size_t length, Text *text, Error *error);

/* Both of the above, up to INPUT_TEXT_LIMIT. */
bool input_read(const char *path, Text *text, Error *error);

/* Appends the text with pasted look-alikes turned into ASCII: odd and invisible spaces, full-width
 * forms, ligatures, typographic dashes and quotes. It is for code, not for prose; lines stay. */
void input_add_plain(Text *plain, const char *text, size_t length);

/* Appends the text as valid UTF-8 that cannot steer a terminal. Control characters, direction
 * overrides and stray bytes become U+FFFD; "\n" and "\t" stay. */
void input_add_safe(Text *safe, const char *text, size_t length);

/* The same for one line on a screen: tabs become spaces up to a stop of 8, and "\n" a space. */
void input_add_safe_line(Text *safe, const char *text, size_t length);

/* That line as a new string, which the caller frees. */
char *input_safe_copy(const char *text, size_t length);
