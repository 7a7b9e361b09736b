#include "ui/tui/screen/glyph.h"

#include <langinfo.h>
#include <stdbool.h>
#include <string.h>

#include "sim/base/alloc.h"
#include "sim/base/utf8.h"

static const struct {
    const wchar_t *characters;
    char stand_in;
} ascii[] = {
    {L"─–—", '-'}, {L"│", '|'},    {L"╭╮╰╯┌┐└┘├┤┬┴", '+'},
    {L"━═", '='},  {L"▶▷→›", '>'}, {L"◀←‹", '<'},
    {L"▲↑", '^'},  {L"▼↓", 'v'},   {L"●•◆", '*'},
    {L"○", 'o'},   {L"·", '.'},    {L"…", '~'},
    {L"✓", '+'},   {L"✗×", 'x'},   {L"█┃", '#'},
    {L"‘’", '\''}, {L"“”", '"'},
};

static wchar_t to_ascii(wchar_t character) {
    for (size_t row = 0; row < COUNT_OF(ascii); row++)
        if (wcschr(ascii[row].characters, character))
            return (unsigned char)ascii[row].stand_in;
    return '?';
}

/* These have no width, but can reverse or join the text around them. */
static bool is_formatting(wchar_t character) {
    return (character >= 0x200b && character <= 0x206f) || character == 0x061c ||
           character == 0xfeff || character == 0xfe0f;
}

Glyph glyph_next(const char **text) {
    const wchar_t character = (wchar_t)utf8_next(text, *text + strnlen(*text, 4));
    if (character >= ' ' && character < 0x7f)
        return (Glyph){character, 1};
    if (character == '\t' || character == '\n')
        return (Glyph){' ', 1};
    if (strcmp(nl_langinfo(CODESET), "UTF-8") != 0)
        return (Glyph){to_ascii(character), 1};
    const int width = wcwidth(character);
    if (width < 0)
        return (Glyph){UTF8_REPLACEMENT, 1};
    return (Glyph){width == 0 && is_formatting(character) ? 0 : character, width};
}

int glyph_span_width(const char *text, size_t length) {
    int width = 0;
    for (const char *end = text + length; text < end;)
        width += glyph_next(&text).width;
    return width;
}

int glyph_width(const char *text) {
    return glyph_span_width(text, strlen(text));
}

/* A line breaks at a space or after a wide character, or else wherever it is full. */
size_t glyph_wrap(const char *text, int width, const char **rest) {
    const char *end = text, *gap = NULL;
    int used = 0;
    while (*end && *end != '\n') {
        const char *next = end;
        const Glyph glyph = glyph_next(&next);
        if (*end == ' ' && end > text && end[-1] != ' ')
            gap = end;
        used += glyph.width;
        if (used > width && end > text) {
            end = gap ? gap : end;
            *rest = end + strspn(end, " ");
            *rest += **rest == '\n';
            return (size_t)(end - text);
        }
        end = next;
        if (glyph.width == 2)
            gap = end;
    }
    *rest = end + (*end == '\n');
    return (size_t)(end - text);
}

int glyph_wrapped_height(const char *text, int width) {
    int height = 0;
    for (; *text; height++)
        glyph_wrap(text, width, &text);
    return height;
}

size_t glyph_last_offset(const Text *text) {
    size_t offset = text->length;
    while (offset && (text->bytes[--offset] & 0xc0) == 0x80)
        continue;
    return offset;
}

void glyph_drop_last(Text *text) {
    text->length = glyph_last_offset(text);
    text_add(text, "");
}
