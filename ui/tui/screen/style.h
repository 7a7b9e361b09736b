/* What a piece of text means. The terminal decides how that looks, with colour or without. */
#pragma once

typedef enum {
    STYLE_PLAIN,
    STYLE_FAINT,
    STYLE_STRONG,
    STYLE_BAR,      /* the top line */
    STYLE_ACCENT,   /* keys, headings and the selected frame */
    STYLE_SELECTED, /* the line under a menu's cursor */
    STYLE_CHANGED,  /* by the last step */
    STYLE_GOOD,
    STYLE_BAD,
    STYLE_NOTICE,  /* a warning, or a choice on offer */
    STYLE_MARK,    /* a reservation */
    STYLE_LIT,     /* the state that a monitor is in, when it is Exclusive */
    STYLE_SUCCESS, /* a verdict, which must be read from the back of a room */
    STYLE_FAILURE,
    STYLE_QUESTION,
    STYLE_CORE, /* the first of STYLE_CORE_COUNT */
    STYLE_CORE_COUNT = 4,
    STYLE_COUNT = STYLE_CORE + STYLE_CORE_COUNT,
} Style;

static inline Style style_of_core(unsigned core) {
    return (Style)(STYLE_CORE + core % STYLE_CORE_COUNT);
}
