#include "ui/tui/screen/terminal.h"

#include <curses.h>
#include <locale.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "sim/base/alloc.h"
#include "sim/base/cancel.h"

enum { NO_COLOUR = -1, ESCAPE_DELAY_MS = 25 };

/* Colours are on the terminal's own background, which may be light or dark. */
static const struct {
    short colour;
    attr_t with_colour, without;
} looks[STYLE_COUNT] = {
    [STYLE_PLAIN] = {NO_COLOUR, A_NORMAL, A_NORMAL},
    [STYLE_FAINT] = {NO_COLOUR, A_DIM, A_DIM},
    [STYLE_STRONG] = {NO_COLOUR, A_BOLD, A_BOLD},
    [STYLE_BAR] = {NO_COLOUR, A_REVERSE, A_REVERSE},
    [STYLE_ACCENT] = {COLOR_CYAN, A_BOLD, A_BOLD},
    [STYLE_SELECTED] = {COLOR_CYAN, A_REVERSE, A_REVERSE},
    [STYLE_CHANGED] = {COLOR_YELLOW, A_REVERSE, A_REVERSE},
    [STYLE_GOOD] = {COLOR_GREEN, A_BOLD, A_BOLD},
    [STYLE_BAD] = {COLOR_RED, A_BOLD, A_BOLD},
    [STYLE_NOTICE] = {COLOR_MAGENTA, A_BOLD, A_BOLD},
    [STYLE_MARK] = {COLOR_GREEN, A_NORMAL, A_NORMAL},
    [STYLE_LIT] = {COLOR_GREEN, A_REVERSE, A_REVERSE},
    [STYLE_SUCCESS] = {COLOR_GREEN, A_REVERSE | A_BOLD, A_REVERSE | A_BOLD},
    [STYLE_FAILURE] = {COLOR_RED, A_REVERSE | A_BOLD, A_REVERSE | A_BOLD},
    [STYLE_QUESTION] = {COLOR_YELLOW, A_REVERSE | A_BOLD, A_REVERSE | A_BOLD},
    [STYLE_CORE] = {COLOR_CYAN, A_BOLD, A_BOLD},
    [STYLE_CORE + 1] = {COLOR_YELLOW, A_BOLD, A_BOLD},
    [STYLE_CORE + 2] = {COLOR_MAGENTA, A_BOLD, A_BOLD},
    [STYLE_CORE + 3] = {COLOR_BLUE, A_BOLD, A_BOLD},
};

static const struct {
    int curses, press;
} special_keys[] = {
    {KEY_UP, PRESS_UP},         {KEY_DOWN, PRESS_DOWN},     {KEY_LEFT, PRESS_LEFT},
    {KEY_RIGHT, PRESS_RIGHT},   {KEY_PPAGE, PRESS_PAGE_UP}, {KEY_NPAGE, PRESS_PAGE_DOWN},
    {KEY_HOME, PRESS_HOME},     {KEY_END, PRESS_END},       {KEY_DC, PRESS_DELETE},
    {KEY_BTAB, PRESS_BACK_TAB}, {KEY_ENTER, PRESS_ENTER},   {KEY_BACKSPACE, PRESS_BACKSPACE},
};

static const int caught_signals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};

static struct {
    SCREEN *screen;
    Canvas canvas;
    bool coloured, lost;
    struct sigaction old_actions[COUNT_OF(caught_signals)], stop_action;
} terminal;

static volatile sig_atomic_t interrupted, ending_signal;

static void on_signal(int number) {
    if (number == SIGINT)
        interrupted = 1;
    else
        ending_signal = number;
    cancel_request();
}

static void catch_signals(void) {
    const struct sigaction action = {.sa_handler = on_signal};
    for (size_t index = 0; index < COUNT_OF(caught_signals); index++)
        sigaction(caught_signals[index], &action, &terminal.old_actions[index]);
}

static void release_signals(void) {
    for (size_t index = 0; index < COUNT_OF(caught_signals); index++)
        sigaction(caught_signals[index], &terminal.old_actions[index], NULL);
}

static void choose_colours(void) {
    const char *refusal = getenv("NO_COLOR");
    terminal.coloured =
        !(refusal && *refusal) && has_colors() && start_color() == OK && use_default_colors() == OK;
    for (short style = 1; terminal.coloured && style < STYLE_COUNT; style++)
        init_pair(style, looks[style].colour, NO_COLOUR);
}

static void restore(void) {
    if (terminal.screen && !isendwin())
        endwin();
}

static void on_exhaustion(void) {
    restore();
    fputs("exmon: out of memory\n", stderr);
    _exit(3);
}

static void forget_screen(void) {
    restore();
    if (terminal.screen)
        delscreen(terminal.screen);
    terminal.screen = NULL;
    release_signals();
}

bool terminal_open(Error *error) {
    if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
        return error_set(error, "the view needs a terminal; `exmon run` works without one");
    setlocale(LC_CTYPE, "");
    catch_signals();
    terminal.screen = newterm(NULL, stdout, stdin);
    if (!terminal.screen || !tigetstr("cup")) {
        forget_screen();
        return error_set(error, "the view cannot draw on the kind of terminal that TERM names; "
                                "try TERM=xterm, or use `exmon run`");
    }
    atexit(restore);
    alloc_on_exhaustion(on_exhaustion);
    cbreak();
    noecho();
    keypad(stdscr, TRUE);
    nodelay(stdscr, TRUE);
    set_escdelay(ESCAPE_DELAY_MS);
    mouseinterval(0);
    mousemask(BUTTON1_PRESSED | BUTTON1_RELEASED | BUTTON1_CLICKED | BUTTON4_PRESSED |
                  BUTTON5_PRESSED,
              NULL);
    choose_colours();
    return true;
}

bool terminal_is_open(void) {
    return terminal.screen;
}

void terminal_close(void) {
    forget_screen();
    canvas_free(&terminal.canvas);
    if (ending_signal) {
        signal(ending_signal, SIG_DFL);
        raise(ending_signal);
    }
}

Area terminal_begin(void) {
    return canvas_reset(&terminal.canvas, COLS, LINES);
}

Area terminal_continue(void) {
    Canvas *canvas = &terminal.canvas;
    if (canvas->width != COLS || canvas->height != LINES)
        return terminal_begin();
    canvas->has_cursor = false;
    return (Area){.canvas = canvas, .width = COLS, .height = LINES};
}

static void say_too_small(void) {
    Text text = {0};
    text_format(&text, "The terminal is too small: %dx%d. exmon needs %dx%d, and likes 80x24.",
                COLS, LINES, TERMINAL_LEAST_WIDTH, TERMINAL_LEAST_HEIGHT);
    Area area = terminal_begin();
    area_paragraph(&area, STYLE_STRONG, text_string(&text));
    text_free(&text);
}

static void show_cell(const CanvasCell *cell, int x, int y) {
    const wchar_t characters[] = {cell->character, cell->accent, 0};
    const bool coloured = terminal.coloured && looks[cell->style].colour != NO_COLOUR;
    cchar_t shown;
    setcchar(&shown, characters,
             coloured ? looks[cell->style].with_colour : looks[cell->style].without,
             (short)(coloured ? cell->style : 0), NULL);
    mvadd_wch(y, x, &shown);
}

void terminal_show(void) {
    const Canvas *canvas = &terminal.canvas;
    if (COLS < TERMINAL_LEAST_WIDTH || LINES < TERMINAL_LEAST_HEIGHT)
        say_too_small();
    erase();
    for (int y = 0; y < canvas->height; y++)
        for (int x = 0; x < canvas->width; x++)
            if (canvas->cells[y * canvas->width + x].character)
                show_cell(&canvas->cells[y * canvas->width + x], x, y);
    curs_set(canvas->has_cursor);
    move(canvas->cursor_y, canvas->cursor_x);
    refresh();
}

/* ncurses hands over a burst of events at once, the newest first: a quick click's release, say. */
static Key read_mouse(void) {
    for (MEVENT event; getmouse(&event) == OK;) {
        const int code = event.bstate & (BUTTON1_PRESSED | BUTTON1_CLICKED) ? PRESS_CLICK
                         : event.bstate & BUTTON4_PRESSED                   ? PRESS_WHEEL_UP
                         : event.bstate & BUTTON5_PRESSED                   ? PRESS_WHEEL_DOWN
                                                                            : PRESS_NONE;
        if (code != PRESS_NONE)
            return (Key){code, event.x, event.y};
    }
    return (Key){0};
}

/* An escape with more right behind it is a key that the terminal's description lacks. Its tail
 * must not act as keys: the digits would step cores. */
static Key read_escape(void) {
    wint_t next;
    if (get_wch(&next) == ERR)
        return (Key){.code = PRESS_ESCAPE};
    if (next != '[') {
        unget_wch((wchar_t)next);
        return (Key){.code = PRESS_ESCAPE};
    }
    while (get_wch(&next) == OK && next < '@')
        continue;
    return (Key){0};
}

static bool read_key(Key *key) {
    if (ending_signal || terminal.lost || interrupted) {
        key->code = ending_signal || terminal.lost ? PRESS_CLOSED : PRESS_INTERRUPT;
        terminal_forget_interrupt();
        return true;
    }
    wint_t code;
    const int kind = get_wch(&code);
    if (kind == OK && code == PRESS_ESCAPE)
        *key = read_escape();
    else if (kind == OK)
        key->code = code == '\r' ? PRESS_ENTER : code == '\b' ? PRESS_BACKSPACE : (int)code;
    else if (kind == KEY_CODE_YES && code == KEY_MOUSE)
        *key = read_mouse();
    for (size_t index = 0; kind == KEY_CODE_YES && index < COUNT_OF(special_keys); index++)
        if (special_keys[index].curses == (int)code)
            key->code = special_keys[index].press;
    return kind != ERR;
}

/* False if the time ran out. Input that is ready but empty is a terminal that has gone. */
static bool wait_for_input(int milliseconds, const sigset_t *signals) {
    const struct timespec limit = {milliseconds / 1000, milliseconds % 1000 * 1000000L};
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    const int ready = ppoll(&input, 1, milliseconds == TERMINAL_FOREVER ? NULL : &limit, signals);
    int bytes = 0;
    if (ready > 0 && (input.revents & (POLLHUP | POLLERR | POLLNVAL) ||
                      ioctl(STDIN_FILENO, FIONREAD, &bytes) != 0))
        terminal.lost = true;
    return ready != 0;
}

/* Signals are held back between looking and waiting, so that none is slept through. */
Key terminal_key(int milliseconds) {
    sigset_t held, usual;
    sigemptyset(&held);
    sigaddset(&held, SIGWINCH);
    for (size_t index = 0; index < COUNT_OF(caught_signals); index++)
        sigaddset(&held, caught_signals[index]);
    sigprocmask(SIG_BLOCK, &held, &usual);
    Key key = {0};
    if (!read_key(&key)) {
        if (wait_for_input(milliseconds, &usual))
            read_key(&key);
        else
            key.code = PRESS_TIMEOUT;
    }
    sigprocmask(SIG_SETMASK, &usual, NULL);
    return key;
}

bool terminal_key_waits(void) {
    int bytes = 0;
    return ioctl(STDIN_FILENO, FIONREAD, &bytes) == 0 && bytes > 0;
}

void terminal_repaint(void) {
    clearok(curscr, TRUE);
}

/* On a Ctrl-Z meanwhile, ncurses must not draw over the other program. */
void terminal_suspend(void) {
    restore();
    sigaction(SIGTSTP, &(struct sigaction){.sa_handler = SIG_DFL}, &terminal.stop_action);
}

void terminal_forget_interrupt(void) {
    interrupted = 0;
    if (!ending_signal)
        cancel_reset();
}

/* A Ctrl-C meanwhile was meant for the other program. */
void terminal_resume(void) {
    sigaction(SIGTSTP, &terminal.stop_action, NULL);
    terminal_forget_interrupt();
    terminal_repaint();
    refresh();
}
