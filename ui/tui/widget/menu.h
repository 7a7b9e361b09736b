/* A list to choose from, with a few lines about the item under the cursor. */
#pragma once

#include "sim/base/alloc.h"
#include "ui/tui/screen/canvas.h"
#include "ui/tui/screen/key.h"

/* All but the label may be NULL. */
typedef struct {
    const char *group; /* a heading is shown where it changes */
    const char *label;
    const char *summary; /* beside the label */
    const char *about;   /* under the list */
    bool faint;
} MenuItem;

/* All zeros is empty. */
typedef struct {
    char *title;
    const char *note; /* borrowed, for the frame; or NULL */
    bool filters;     /* typing narrows the list; otherwise q closes it */
    ARRAY(MenuItem) items;
    size_t selected;
    Text filter;
    int top;
    Area list; /* as it was last drawn */
} Menu;

typedef enum { MENU_OPEN, MENU_CHOSEN, MENU_CANCELLED } MenuResult;

void menu_start(Menu *menu, const char *title, bool filters); /* empties it */
void menu_add(Menu *menu, MenuItem item);                     /* copies the strings */
void menu_free(Menu *menu);

int menu_height(const Menu *menu, int width); /* at which nothing scrolls */
void menu_draw(Menu *menu, Area area);
MenuResult menu_key(Menu *menu, Key key);

/* Shows it on the whole terminal under a line of heading, until there is an answer. */
MenuResult menu_run(Menu *menu, const char *heading);
