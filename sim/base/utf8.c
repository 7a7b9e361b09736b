#include "sim/base/utf8.h"

uint32_t utf8_next(const char **cursor, const char *end) {
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)*cursor;
    const ptrdiff_t following = end - ++*cursor;
    if (bytes[0] < 0x80)
        return bytes[0];
    const int extra = bytes[0] >= 0xf0 ? 3 : bytes[0] >= 0xe0 ? 2 : 1;
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4 || following < extra)
        return UTF8_INVALID;
    uint32_t character = bytes[0] & (0x3fU >> extra);
    for (int i = 1; i <= extra; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return UTF8_INVALID;
        character = character << 6 | (bytes[i] & 0x3fU);
    }
    if (character < least[extra] || character > 0x10ffff || (character & ~0x7ffU) == 0xd800)
        return UTF8_INVALID;
    *cursor += extra;
    return character;
}

void utf8_add(Text *text, uint32_t character) {
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    const unsigned extra = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    unsigned char bytes[4];
    for (unsigned i = extra; i > 0; i--, character >>= 6)
        bytes[i] = 0x80 | (character & 0x3f);
    bytes[0] = leads[extra] | character;
    text_add_bytes(text, bytes, extra + 1);
}
