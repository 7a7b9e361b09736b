/* The one terminal. Only terminal.c knows ncurses. */
#pragma once

#include "sim/base/error.h"
#include "ui/tui/screen/canvas.h"
#include "ui/tui/screen/key.h"

enum { TERMINAL_LEAST_WIDTH = 60, TERMINAL_LEAST_HEIGHT = 16, TERMINAL_FOREVER = -1 };

bool terminal_open(Error *error);
bool terminal_is_open(void);

/* Restores the terminal. If a signal asked the program to end, it now ends by that signal. */
void terminal_close(void);

/* A frame: draw on the blank area, then show it. A terminal too small for it says so instead. */
Area terminal_begin(void);
void terminal_show(void);
Area terminal_continue(void); /* in place of terminal_begin, to draw over the last frame */

/* Waits at most this long. Ctrl-C also calls cancel_request; returning it as a key resets that. */
Key terminal_key(int milliseconds);

/* Whether a key waits, so that drawing can be left until typing or a held key has caught up. */
bool terminal_key_waits(void);

/* After work that Ctrl-C may have stopped: that Ctrl-C is spent, and is no key. */
void terminal_forget_interrupt(void);

void terminal_repaint(void);

/* Gives the terminal to another program, and takes it back. */
void terminal_suspend(void);
void terminal_resume(void);
