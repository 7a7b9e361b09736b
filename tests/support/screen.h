/* Drives the built program by keys, in a tmux server of the test's own. Every wait is for a
 * condition; one that never comes fails the test and prints the screen. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

typedef struct Screen Screen;

/* All zeros is 80x24 in a UTF-8 locale with colour, in scratch_directory(). */
typedef struct {
    int width, height;
    const char *const *environment; /* "NAME=VALUE"; ends with NULL */
} ScreenSetting;

/* Starts exmon with these arguments, which end with NULL. */
Screen *screen_start(ScreenSetting setting, const char *const *arguments);

#define SCREEN_START(setting, ...) screen_start((setting), (const char *const[]){__VA_ARGS__, NULL})
#define SCREEN_OPEN(...) SCREEN_START((ScreenSetting){0}, __VA_ARGS__)

Screen *screen_open_file(const char *path); /* and waits for the view */

/* Presses q, checks that the program ends with status 0 and restores the terminal, and closes. */
void screen_quit(Screen *screen);
void screen_close(Screen *screen); /* takes the terminal away, whatever is running */

/* tmux's names of keys, between blanks: "0 0 Space Enter Escape Left PageDown BSpace C-c". */
void screen_keys(Screen *screen, const char *keys);
void screen_type(Screen *screen, const char *text);
void screen_command(Screen *screen, const char *line); /* at the `:` prompt */
void screen_click(Screen *screen, int x, int y);       /* from 0 */
void screen_resize(Screen *screen, int width, int height);

/* These return the screen as text, which lasts until the screen is next read. The waits return
 * once it has stopped changing, so what it lacks can be asserted too. */
const char *screen_wait(Screen *screen, const char *text);
const char *screen_press(Screen *screen, const char *keys, const char *text); /* and waits */

const char *screen_with_escapes(Screen *screen); /* colours and attributes, as SGR sequences */

/* Where the text starts on the screen as last read, in columns and rows. It must be there. */
void screen_find(const Screen *screen, const char *text, int *x, int *y);

/* Waits until the program has ended or been stopped, checks that the terminal is as it was before,
 * and returns the status as a shell gives it. After a stop, Enter resumes the program. */
int screen_wait_end(Screen *screen);

pid_t screen_pid(const Screen *screen);
char screen_process_state(pid_t pid); /* as ps shows it; 'X' once it is gone */

/* A tmux format, such as "#{pane_title}". The text lasts as the screen's does. */
const char *screen_query(Screen *screen, const char *format);
