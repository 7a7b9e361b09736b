/* What the user did, free of ncurses' names. */
#pragma once

#include <stdbool.h>

/* A character stands for itself, and the rest lie beyond Unicode. */
enum {
    PRESS_NONE = 0, /* nothing, but the terminal may have changed size: draw again */
    PRESS_INTERRUPT = 3,
    PRESS_TAB = '\t',
    PRESS_ENTER = '\n',
    PRESS_ESCAPE = 27,
    PRESS_BACKSPACE = 127,
    PRESS_UP = 0x110000,
    PRESS_DOWN,
    PRESS_LEFT,
    PRESS_RIGHT,
    PRESS_PAGE_UP,
    PRESS_PAGE_DOWN,
    PRESS_HOME,
    PRESS_END,
    PRESS_DELETE,
    PRESS_BACK_TAB,
    PRESS_CLICK,
    PRESS_WHEEL_UP,
    PRESS_WHEEL_DOWN,
    PRESS_TIMEOUT,
    PRESS_CLOSED, /* the terminal is gone, or a signal ends the program; every later key is this */
};

#define PRESS_CONTROL(letter) ((letter)&0x1f)

typedef struct {
    int code;
    int x, y; /* of the mouse */
} Key;

static inline bool key_is_text(Key key) {
    return key.code >= ' ' && key.code != PRESS_BACKSPACE && key.code < PRESS_UP;
}

static inline bool key_cancels(Key key) {
    return key.code == PRESS_ESCAPE || key.code == PRESS_INTERRUPT || key.code == PRESS_CLOSED;
}

/* How many rows a key moves by in a list that shows `page` of `count`; 0 for any other key. */
static inline int key_scroll(Key key, int page, int count) {
    switch (key.code) {
    case PRESS_UP:
    case PRESS_WHEEL_UP: return -1;
    case PRESS_DOWN:
    case PRESS_WHEEL_DOWN: return 1;
    case PRESS_PAGE_UP: return -page;
    case PRESS_PAGE_DOWN: return page;
    case PRESS_HOME: return -count;
    case PRESS_END: return count;
    default: return 0;
    }
}
