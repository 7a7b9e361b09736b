#include "ui/tui/widget/menu.h"

#include <stdlib.h>
#include <string.h>

#include "sim/base/utf8.h"
#include "ui/tui/screen/terminal.h"

enum { TALLEST_ABOUT = 5 };

typedef struct {
    size_t item;
    bool heading;
} Row;

typedef ARRAY(Row) Rows;

void menu_start(Menu *menu, const char *title, bool filters) {
    menu_free(menu);
    menu->title = alloc_string(title);
    menu->filters = filters;
}

static const char *copy(const char *string) {
    return alloc_string(string ? string : "");
}

void menu_add(Menu *menu, MenuItem item) {
    ARRAY_PUSH(menu->items, (MenuItem){copy(item.group), copy(item.label), copy(item.summary),
                                       copy(item.about), item.faint});
}

void menu_free(Menu *menu) {
    for (size_t index = 0; index < menu->items.count; index++) {
        const MenuItem *item = &menu->items.items[index];
        const char *const strings[] = {item->group, item->label, item->summary, item->about};
        for (size_t string = 0; string < COUNT_OF(strings); string++)
            free((void *)strings[string]);
    }
    free(menu->items.items);
    free(menu->title);
    text_free(&menu->filter);
    *menu = (Menu){0};
}

static bool matches(const Menu *menu, size_t index) {
    const MenuItem *item = &menu->items.items[index];
    const char *filter = text_string(&menu->filter);
    return strcasestr(item->label, filter) || strcasestr(item->summary, filter) ||
           strcasestr(item->group, filter);
}

static Rows list_rows(const Menu *menu) {
    Rows rows = {0};
    const char *group = "";
    for (size_t index = 0; index < menu->items.count; index++) {
        if (!matches(menu, index))
            continue;
        if (strcmp(group, menu->items.items[index].group) != 0)
            ARRAY_PUSH(rows, (Row){index, true});
        group = menu->items.items[index].group;
        ARRAY_PUSH(rows, (Row){index, false});
    }
    return rows;
}

/* The same for every item, so that the list stays still. It counts the rule above it. */
static int about_height(const Menu *menu, int width) {
    int height = 0;
    for (size_t index = 0; index < menu->items.count; index++)
        height = int_max(height, glyph_wrapped_height(menu->items.items[index].about, width - 4));
    return height ? int_min(height, TALLEST_ABOUT) + 1 : 0;
}

int menu_height(const Menu *menu, int width) {
    const Rows rows = list_rows(menu);
    free(rows.items);
    return (int)rows.count + about_height(menu, width) + 2;
}

static void draw_row(const Menu *menu, Row row, int label_width, Area area) {
    const MenuItem *item = &menu->items.items[row.item];
    Pen pen = area_pen(area, 0);
    if (row.heading) {
        pen_format(&pen, STYLE_ACCENT, " %s", item->group);
        return;
    }
    const bool selected = row.item == menu->selected;
    const Style style = selected ? STYLE_SELECTED : item->faint ? STYLE_FAINT : STYLE_PLAIN;
    area_fill(area, style);
    pen_write(&pen, style, selected ? " ▶ " : "   ");
    Pen label = pen_field(&pen, *item->summary ? label_width : area.width);
    pen_write(&label, style == STYLE_PLAIN ? STYLE_STRONG : style, item->label);
    pen_format(&pen, style, "  %s", item->summary);
}

static void draw_list(Menu *menu, Area area) {
    const Rows rows = list_rows(menu);
    int label_width = 0;
    for (size_t index = 0; index < rows.count; index++) {
        const Row row = rows.items[index];
        label_width = int_max(label_width, glyph_width(menu->items.items[row.item].label));
        if (!row.heading && row.item == menu->selected)
            menu->top = int_clamp(int_min(menu->top, (int)index - 1), (int)index - area.height + 1,
                                  (int)index);
    }
    menu->top = int_clamp(menu->top, 0, (int)rows.count - area.height);
    menu->list = area;
    for (size_t index = (size_t)menu->top; index < rows.count && area.height > 0; index++)
        draw_row(menu, rows.items[index], int_min(label_width, area.width / 2),
                 area_take_top(&area, 1));
    if (!rows.count)
        area_paragraph(&area, STYLE_FAINT, " Nothing matches. Backspace widens the list.");
    if (menu->top + menu->list.height < (int)rows.count) {
        Pen last = area_pen(menu->list, menu->list.height - 1);
        pen_write_right(&last, STYLE_ACCENT, " ↓ more ");
    }
    free(rows.items);
}

static bool has_selection(const Menu *menu) {
    return menu->selected < menu->items.count && matches(menu, menu->selected);
}

void menu_draw(Menu *menu, Area area) {
    Area inside = area_frame(area, STYLE_ACCENT);
    Area about = area_take_bottom(&inside, about_height(menu, area.width));
    area_rule(&about, "");
    about = area_inset(about, 1, 0);
    if (has_selection(menu))
        area_paragraph(&about, STYLE_PLAIN, menu->items.items[menu->selected].about);
    draw_list(menu, inside);

    Pen title = area_pen(area_inset(area, 1, 0), 0);
    pen_format(&title, STYLE_STRONG, " %s ", menu->title);
    if (menu->filter.length)
        pen_format(&title, STYLE_CHANGED, " %s ", text_string(&menu->filter));
    if (menu->note)
        pen_format(&title, STYLE_NOTICE, " %s ", menu->note);
    Pen hints = area_pen(area_inset(area, 1, 0), area.height - 1);
    pen_hint(&hints, "↑ ↓", "move");
    pen_hint(&hints, "Enter", "choose");
    if (menu->filters)
        pen_hint(&hints, "letters", "narrow the list");
    pen_hint(&hints, "Esc", "close");
}

static void move(Menu *menu, int items) {
    const int direction = items < 0 ? -1 : 1;
    for (size_t at = menu->selected + direction; items && at < menu->items.count; at += direction)
        if (matches(menu, at)) {
            menu->selected = at;
            items -= direction;
        }
}

/* The whole label is better than a part of it, and that than a match elsewhere. */
static int closeness(const Menu *menu, size_t index) {
    const char *label = menu->items.items[index].label, *filter = text_string(&menu->filter);
    return matches(menu, index) + (strcasestr(label, filter) != NULL) +
           (strcasecmp(label, filter) == 0);
}

static void change_filter(Menu *menu, Key key) {
    Text *filter = &menu->filter;
    if (key_is_text(key))
        utf8_add(filter, (uint32_t)key.code);
    else if (key.code == PRESS_BACKSPACE)
        glyph_drop_last(filter);
    else
        text_clear(filter);
    int best = 0;
    for (size_t index = 0; index < menu->items.count; index++)
        if (closeness(menu, index) > best) {
            best = closeness(menu, index);
            menu->selected = index;
        }
}

/* The first click selects, and the second chooses. */
static MenuResult click(Menu *menu, Key key) {
    const Rows rows = list_rows(menu);
    const size_t row = (size_t)(key.y - menu->list.y) + (size_t)menu->top;
    MenuResult result = MENU_OPEN;
    if (area_contains(menu->list, key.x, key.y) && rows.items && row < rows.count &&
        !rows.items[row].heading) {
        result = rows.items[row].item == menu->selected ? MENU_CHOSEN : MENU_OPEN;
        menu->selected = rows.items[row].item;
    }
    free(rows.items);
    return result;
}

MenuResult menu_key(Menu *menu, Key key) {
    const bool edits = key.code == PRESS_BACKSPACE || key.code == PRESS_ESCAPE;
    if (menu->filters && (key_is_text(key) || (edits && menu->filter.length)))
        change_filter(menu, key);
    else if (key_cancels(key) || key.code == 'q')
        return MENU_CANCELLED;
    else if (key.code == PRESS_ENTER && has_selection(menu))
        return MENU_CHOSEN;
    else if (key.code == PRESS_CLICK)
        return click(menu, key);
    move(menu, key_scroll(key, int_max(1, menu->list.height - 1), (int)menu->items.count));
    return MENU_OPEN;
}

MenuResult menu_run(Menu *menu, const char *heading) {
    MenuResult result = MENU_OPEN;
    while (result == MENU_OPEN) {
        Area area = terminal_begin();
        const Area bar = area_take_top(&area, 1);
        area_fill(bar, STYLE_BAR);
        Pen pen = area_pen(bar, 0);
        pen_format(&pen, STYLE_BAR, " %s", heading);
        menu_draw(menu, area);
        terminal_show();
        result = menu_key(menu, terminal_key(TERMINAL_FOREVER));
    }
    return result;
}
