/* A screen in memory, and the means to write on it. Nothing is ever drawn outside its area. */
#pragma once

#include <stdbool.h>

#include "ui/tui/screen/glyph.h"
#include "ui/tui/screen/style.h"

typedef struct {
    wchar_t character; /* 0 in the right half of a wide one */
    wchar_t accent;
    Style style;
} CanvasCell;

/* All zeros is empty. */
typedef struct {
    int width, height;
    CanvasCell *cells;
    bool has_cursor;
    int cursor_x, cursor_y;
} Canvas;

typedef struct {
    Canvas *canvas;
    int x, y, width, height;
    int scroll; /* area_pen counts rows from this far above the top */
} Area;

/* Writes along one row, from `x` up to `right`. */
typedef struct {
    Canvas *canvas;
    int x, y, right;
} Pen;

static inline int int_min(int a, int b) {
    return a < b ? a : b;
}

static inline int int_max(int a, int b) {
    return a > b ? a : b;
}

/* `low` wins if the two cross. */
static inline int int_clamp(int value, int low, int high) {
    return int_max(low, int_min(value, high));
}

/* Blanks the canvas at this size and returns the whole of it. */
Area canvas_reset(Canvas *canvas, int width, int height);
void canvas_free(Canvas *canvas);

/* Each cuts a strip off an area, or as much as there is, and returns the strip. */
Area area_take_top(Area *area, int rows);
Area area_take_bottom(Area *area, int rows);
Area area_take_left(Area *area, int columns);
Area area_take_right(Area *area, int columns);

Area area_inset(Area area, int columns, int rows);
Area area_centre(Area area, int width, int height);
bool area_contains(Area area, int x, int y);
void area_fill(Area area, Style style);

/* Blanks the area, draws a frame around its edge, and returns the inside. */
Area area_frame(Area area, Style style);

/* Takes the top row for a rule with a title, and returns a pen for the rest of that rule. */
Pen area_rule(Area *area, const char *title);
Pen area_rule_at(Area area, int row, const char *title);

/* Wraps the text into the top of the area, and takes those rows. False if it did not all fit. */
bool area_paragraph(Area *area, Style style, const char *text);

/* The area as a window on `height` rows. It keeps *scroll in range, and says on `rule` if there is
 * more to see. */
Area area_scroll(Area area, int height, int *scroll, Pen *rule);

/* A row outside the area gives a pen that writes nothing. */
Pen area_pen(Area area, int row);
Pen area_take_pen(Area *area); /* for the top row, which it takes */

int pen_room(const Pen *pen);
void pen_skip(Pen *pen, int columns);

/* Text that does not fit ends in an ellipsis. */
void pen_write(Pen *pen, Style style, const char *text);
void pen_write_span(Pen *pen, Style style, const char *text, size_t length);
void pen_format(Pen *pen, Style style, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void pen_repeat(Pen *pen, Style style, const char *glyph, int count);

/* Takes the next columns for a pen of their own. */
Pen pen_field(Pen *pen, int columns);

/* Writes at the right end and takes that room away. False, with nothing written, if it is short. */
bool pen_write_right(Pen *pen, Style style, const char *text);

/* "key meaning", if both fit. */
void pen_hint(Pen *pen, const char *key, const char *meaning);
void pen_place_cursor(const Pen *pen);
