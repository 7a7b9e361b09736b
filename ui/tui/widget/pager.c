#include "ui/tui/widget/pager.h"

#include <stdlib.h>

enum { WIDEST = 100, WIDEST_TERM = 24 };

void pager_start(Pager *pager, const char *title) {
    pager_free(pager);
    pager->title = alloc_string(title);
}

void pager_add(Pager *pager, Style style, const char *text) {
    ARRAY_PUSH(pager->entries, (PagerEntry){.text = alloc_string(text), .style = style});
}

void pager_add_term(Pager *pager, const char *term, const char *text) {
    ARRAY_PUSH(pager->entries, (PagerEntry){alloc_string(term), alloc_string(text), STYLE_PLAIN});
}

void pager_free(Pager *pager) {
    for (size_t index = 0; index < pager->entries.count; index++) {
        free(pager->entries.items[index].term);
        free(pager->entries.items[index].text);
    }
    free(pager->entries.items);
    free(pager->title);
    *pager = (Pager){0};
}

/* The terms of one unbroken run share a column. */
static int term_column(const Pager *pager, size_t first) {
    int width = 0;
    for (size_t at = first; at < pager->entries.count && pager->entries.items[at].term; at++)
        width = int_max(width, glyph_width(pager->entries.items[at].term));
    return int_min(width, WIDEST_TERM) + 2;
}

/* Returns the row after the entry. Rows outside the area are only counted. */
static int draw_entry(const PagerEntry *entry, int indent, Area area, int row) {
    if (entry->term) {
        Pen pen = area_pen(area, row);
        pen_write(&pen, STYLE_ACCENT, entry->term);
        row += glyph_width(entry->term) >= indent;
    }
    const char *text = entry->text;
    do {
        const char *line = text;
        const size_t length = glyph_wrap(line, area.width - indent, &text);
        Pen pen = area_pen(area, row++);
        pen_skip(&pen, indent);
        pen_write_span(&pen, entry->style, line, length);
    } while (*text);
    return row;
}

static int draw_entries(const Pager *pager, Area area, int row) {
    int indent = 0;
    for (size_t index = 0; index < pager->entries.count; index++) {
        const PagerEntry *entry = &pager->entries.items[index];
        indent = !entry->term ? 0 : indent ? indent : term_column(pager, index);
        row = draw_entry(entry, indent, area, row);
    }
    return row;
}

void pager_draw(Pager *pager, Area area) {
    const int width = int_min(area.width, WIDEST);
    pager->height = draw_entries(pager, (Area){.canvas = area.canvas, .width = width - 4}, 0);
    const Area box = area_centre(area, width, pager->height + 2);
    const Area inside = area_inset(area_frame(box, STYLE_ACCENT), 1, 0);
    pager->page = inside.height;
    pager->top = int_clamp(pager->top, 0, pager->height - pager->page);
    draw_entries(pager, inside, -pager->top);

    Pen title = area_pen(area_inset(box, 1, 0), 0);
    pen_format(&title, STYLE_STRONG, " %s ", pager->title);
    Pen hints = area_pen(area_inset(box, 1, 0), box.height - 1);
    if (pager->top + pager->page < pager->height)
        pen_hint(&hints, "Space ↓", "more");
    if (pager->top > 0)
        pen_hint(&hints, "↑", "back");
    pen_hint(&hints, "Esc", "close");
}

bool pager_key(Pager *pager, Key key) {
    const int last = pager->height - pager->page;
    if (key.code == ' ' && pager->top < last)
        key.code = PRESS_PAGE_DOWN;
    const int rows = key_scroll(key, int_max(1, pager->page - 1), pager->height);
    pager->top = int_clamp(pager->top + rows, 0, last);
    return rows != 0;
}
