#include "tests/support/picture.h"

#include "sim/base/utf8.h"

const char *picture_of(const Canvas *canvas) {
    static Text text;
    text_clear(&text);
    for (int index = 0; index < canvas->width * canvas->height; index++) {
        const CanvasCell *cell = &canvas->cells[index];
        if (index && index % canvas->width == 0)
            text_add(&text, "\n");
        if (cell->character)
            utf8_add(&text, (uint32_t)cell->character);
        if (cell->accent)
            utf8_add(&text, (uint32_t)cell->accent);
    }
    return text_string(&text);
}
