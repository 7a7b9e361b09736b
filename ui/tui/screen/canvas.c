#include "ui/tui/screen/canvas.h"

#include <stdlib.h>
#include <string.h>

#include "sim/base/alloc.h"

Area canvas_reset(Canvas *canvas, int width, int height) {
    const size_t count = (size_t)width * (size_t)height;
    *canvas = (Canvas){.width = width,
                       .height = height,
                       .cells = alloc_resize(canvas->cells, count + 1, sizeof(CanvasCell))};
    for (size_t index = 0; index < count; index++)
        canvas->cells[index] = (CanvasCell){.character = ' '};
    return (Area){.canvas = canvas, .width = width, .height = height};
}

void canvas_free(Canvas *canvas) {
    free(canvas->cells);
    *canvas = (Canvas){0};
}

Area area_take_top(Area *area, int rows) {
    Area strip = *area;
    strip.height = int_clamp(rows, 0, area->height);
    area->y += strip.height;
    area->height -= strip.height;
    return strip;
}

Area area_take_bottom(Area *area, int rows) {
    Area strip = *area;
    *area = area_take_top(&strip, area->height - rows);
    return strip;
}

Area area_take_left(Area *area, int columns) {
    Area strip = *area;
    strip.width = int_clamp(columns, 0, area->width);
    area->x += strip.width;
    area->width -= strip.width;
    return strip;
}

Area area_take_right(Area *area, int columns) {
    Area strip = *area;
    *area = area_take_left(&strip, area->width - columns);
    return strip;
}

Area area_inset(Area area, int columns, int rows) {
    area_take_left(&area, columns);
    area_take_right(&area, columns);
    area_take_top(&area, rows);
    area_take_bottom(&area, rows);
    return area;
}

Area area_centre(Area area, int width, int height) {
    area_take_left(&area, (area.width - width) / 2);
    area_take_top(&area, (area.height - height) / 2);
    Area columns = area_take_left(&area, width);
    return area_take_top(&columns, height);
}

bool area_contains(Area area, int x, int y) {
    return x >= area.x && x < area.x + area.width && y >= area.y && y < area.y + area.height;
}

void area_fill(Area area, Style style) {
    while (area.height > 0) {
        Pen pen = area_take_pen(&area);
        pen_repeat(&pen, style, " ", area.width);
    }
}

Area area_frame(Area area, Style style) {
    static const char *const pieces[][3] = {{"╭", "─", "╮"}, {"│", " ", "│"}, {"╰", "─", "╯"}};
    for (int row = 0; row < area.height; row++) {
        const int kind = row == 0 ? 0 : row < area.height - 1 ? 1 : 2;
        Pen pen = area_pen(area, row);
        pen_write(&pen, style, pieces[kind][0]);
        pen_repeat(&pen, kind == 1 ? STYLE_PLAIN : style, pieces[kind][1], area.width - 2);
        pen_write(&pen, style, pieces[kind][2]);
    }
    return area_inset(area, 1, 1);
}

Pen area_rule(Area *area, const char *title) {
    return area_rule_at(area_take_top(area, 1), 0, title);
}

Pen area_rule_at(Area area, int row, const char *title) {
    Pen pen = area_pen(area, row), line = pen;
    pen_repeat(&line, STYLE_FAINT, "─", area.width);
    pen_skip(&pen, 1);
    pen.right--;
    if (*title)
        pen_format(&pen, STYLE_STRONG, " %s ", title);
    return pen;
}

bool area_paragraph(Area *area, Style style, const char *text) {
    while (*text && area->height > 0) {
        const char *line = text;
        const size_t length = glyph_wrap(line, area->width, &text);
        Pen pen = area_take_pen(area);
        pen_write_span(&pen, style, line, length);
        if (*text && area->height == 0) {
            pen.x -= pen_room(&pen) == 0 && area->width > 0;
            pen_write(&pen, style, "…");
        }
    }
    return !*text;
}

Area area_scroll(Area area, int height, int *scroll, Pen *rule) {
    area.scroll = *scroll = int_clamp(*scroll, 0, height - area.height);
    if (height > area.height)
        pen_write_right(rule, STYLE_ACCENT,
                        area.scroll + area.height < height ? " ↓ more " : " ↑ more ");
    return area;
}

Pen area_pen(Area area, int row) {
    row -= area.scroll;
    const bool inside = row >= 0 && row < area.height;
    return (Pen){area.canvas, area.x, area.y + row, area.x + (inside ? area.width : 0)};
}

Pen area_take_pen(Area *area) {
    return area_pen(area_take_top(area, 1), 0);
}

int pen_room(const Pen *pen) {
    return int_max(0, pen->right - pen->x);
}

void pen_skip(Pen *pen, int columns) {
    pen->x += int_clamp(columns, 0, pen_room(pen));
}

/* Covering one half of a wide character blanks the other. */
static void put(Pen *pen, Style style, Glyph glyph) {
    CanvasCell *cell = &pen->canvas->cells[pen->y * pen->canvas->width + pen->x];
    if (!cell->character)
        cell[-1].character = ' ';
    if (pen->x + glyph.width < pen->canvas->width && !cell[glyph.width].character)
        cell[glyph.width].character = ' ';
    cell[0] = (CanvasCell){.character = glyph.character, .style = style};
    if (glyph.width == 2)
        cell[1] = (CanvasCell){.style = style};
    pen->x += glyph.width;
}

void pen_write_span(Pen *pen, Style style, const char *text, size_t length) {
    if (pen_room(pen) == 0)
        return;
    const bool cut = glyph_span_width(text, length) > pen_room(pen);
    CanvasCell *last = NULL;
    for (const char *end = text + length; text < end;) {
        const Glyph glyph = glyph_next(&text);
        if (glyph.width > pen_room(pen) - cut)
            break;
        if (glyph.width > 0) {
            last = &pen->canvas->cells[pen->y * pen->canvas->width + pen->x];
            put(pen, style, glyph);
        } else if (last && glyph.character) {
            last->accent = glyph.character;
        }
    }
    if (cut) {
        pen_repeat(pen, style, "…", 1);
        pen->x = pen->right;
    }
}

void pen_write(Pen *pen, Style style, const char *text) {
    pen_write_span(pen, style, text, strlen(text));
}

void pen_format(Pen *pen, Style style, const char *format, ...) {
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&text, format, arguments);
    va_end(arguments);
    pen_write(pen, style, text_string(&text));
    text_free(&text);
}

void pen_repeat(Pen *pen, Style style, const char *glyph, int count) {
    const Glyph decoded = glyph_next(&glyph);
    for (; count > 0 && pen_room(pen) >= decoded.width; count--)
        put(pen, style, decoded);
}

Pen pen_field(Pen *pen, int columns) {
    Pen field = *pen;
    pen_skip(pen, columns);
    field.right = pen->x;
    return field;
}

bool pen_write_right(Pen *pen, Style style, const char *text) {
    const int width = glyph_width(text);
    if (width > pen_room(pen))
        return false;
    Pen end = *pen;
    pen->right -= width;
    end.x = pen->right;
    pen_write(&end, style, text);
    return true;
}

void pen_hint(Pen *pen, const char *key, const char *meaning) {
    if (glyph_width(key) + glyph_width(meaning) + 3 > pen_room(pen))
        return;
    pen_format(pen, STYLE_ACCENT, " %s", key);
    pen_format(pen, STYLE_PLAIN, " %s ", meaning);
}

void pen_place_cursor(const Pen *pen) {
    if (pen_room(pen) == 0)
        return;
    pen->canvas->has_cursor = true;
    pen->canvas->cursor_x = pen->x;
    pen->canvas->cursor_y = pen->y;
}
