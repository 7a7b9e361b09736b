/* UTF-8, whatever the locale. */
#pragma once

#include "sim/base/text.h"

#include <stdint.h>

enum { UTF8_INVALID = 0x110000, UTF8_REPLACEMENT = 0xfffd };

/* Takes one character from a text that is not empty. A stray byte is UTF8_INVALID. */
uint32_t utf8_next(const char **cursor, const char *end);

void utf8_add(Text *text, uint32_t character);
