/* A framed page of wrapped text that scrolls: the help, a verdict, a long message. */
#pragma once

#include "sim/base/alloc.h"
#include "ui/tui/screen/canvas.h"
#include "ui/tui/screen/key.h"

typedef struct {
    char *term; /* shown in a column to the left of the text; or NULL */
    char *text;
    Style style;
} PagerEntry;

/* All zeros is empty. */
typedef struct {
    char *title;
    ARRAY(PagerEntry) entries;
    int top, page, height; /* in rows; the last two as it was last drawn */
} Pager;

void pager_start(Pager *pager, const char *title); /* empties it */
void pager_add(Pager *pager, Style style, const char *text);
void pager_add_term(Pager *pager, const char *term, const char *text);
void pager_free(Pager *pager);

/* Draws it in the middle of the area, no larger than it needs. */
void pager_draw(Pager *pager, Area area);

/* Scrolls. False for a key that closes it. */
bool pager_key(Pager *pager, Key key);
