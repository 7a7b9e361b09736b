#include "tests/support/screen.h"

#include <fcntl.h>
#include <locale.h>
#include <stdio.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "sim/base/alloc.h"
#include "sim/base/text.h"
#include "tests/support/command.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"
#include "ui/tui/screen/glyph.h"

enum { PATIENCE_SECONDS = 60, PAUSE_MICROSECONDS = 1500 };

struct Screen {
    char name[16];
    const char *pid_path;
    char *text;
    int ends; /* that have been waited for */
};

/* The shell has job control, so that Ctrl-Z stops the program as it would for a user. */
static const char wrapper[] =
    "set -m; before=$(stty -g); ends=0\n"
    "report() {\n"
    "  ends=$((ends + 1)); modes=changed; [ \"$(stty -g)\" = \"$before\" ] && modes=restored\n"
    "  echo \"[end $ends: status $1, modes $modes]\"\n"
    "}\n"
    "sh -c 'echo $$ >\"$0\"; exec env \"$@\"' \"$@\"; report $?\n"
    "while read -r line; do fg >/dev/null; report $?; done\n";

/* One tmux client in control mode takes every command, which spares a process for each. */
static struct {
    pid_t client;
    FILE *commands, *replies;
} control;

static void add_quoted(Text *script, const char *word) {
    text_add(script, " '");
    for (; *word; word++)
        text_format(script, *word == '\'' ? "'\\''%.0s" : "%.1s", word);
    text_add(script, "'");
}

/* A reply lies between "%begin" and "%end" or "%error". Other lines are notifications. */
static char *read_reply(void) {
    Text reply = {0};
    char *line = NULL;
    size_t capacity = 0;
    for (bool inside = false;;) {
        require(getline(&line, &capacity, control.replies) > 0, "tmux ended; is it installed?");
        require(strncmp(line, "%error ", strlen("%error ")) != 0, "tmux: %s", text_string(&reply));
        if (strncmp(line, "%end ", strlen("%end ")) == 0)
            break;
        text_add(&reply, inside ? line : "");
        inside |= strncmp(line, "%begin ", strlen("%begin ")) == 0;
    }
    free(line);
    return text_take(&reply);
}

static char *run_tmux(const char *const *arguments) {
    Text command = {0};
    for (; *arguments; arguments++)
        add_quoted(&command, *arguments);
    fprintf(control.commands, "%s\n", text_string(&command));
    fflush(control.commands);
    text_free(&command);
    return read_reply();
}

#define TMUX(...) run_tmux((const char *const[]){__VA_ARGS__, NULL})

static void stop_server(void) {
    fclose(control.commands);
    waitpid(control.client, NULL, 0);
    fclose(control.replies);
}

/* The server ends with its client, and the client with its input: so also if the test crashes. */
static void start_server(void) {
    const char *socket = scratch_path("tmux");
    const char *settings = scratch_write("tmux.conf", "set -g exit-unattached on\n"
                                                      "set -g status off\n"
                                                      "set -g default-terminal tmux-256color\n"
                                                      "set -g default-shell /bin/sh\n");
    int commands[2], replies[2];
    require(pipe2(commands, O_CLOEXEC) == 0 && pipe2(replies, O_CLOEXEC) == 0, "no pipes");
    control.client = fork();
    require(control.client >= 0, "cannot start tmux");
    if (control.client == 0) {
        dup2(commands[0], STDIN_FILENO);
        dup2(replies[1], STDOUT_FILENO);
        unsetenv("TMUX");
        setenv("LC_ALL", "C.UTF-8", 1);
        execlp("tmux", "tmux", "-u", "-C", "-S", socket, "-f", settings, "new-session", "cat",
               (char *)NULL);
        _exit(127);
    }
    close(commands[0]);
    close(replies[1]);
    control.commands = fdopen(commands[1], "w");
    control.replies = fdopen(replies[0], "r");
    atexit(stop_server);
    setlocale(LC_CTYPE, "C.UTF-8");
    free(read_reply());
}

static const char *write_script(Screen *screen, ScreenSetting setting,
                                const char *const *arguments) {
    Text script = {0}, name = {0};
    text_format(&name, "%s.pid", screen->name);
    screen->pid_path = scratch_path(text_string(&name));
    text_add(&script, "unset NO_COLOR VISUAL EDITOR LINES COLUMNS; set --");
    add_quoted(&script, screen->pid_path);
    for (const char *const *entry = setting.environment; entry && *entry; entry++)
        add_quoted(&script, *entry);
    add_quoted(&script, exmon_path());
    for (; *arguments; arguments++)
        add_quoted(&script, *arguments);
    text_format(&script, "\n%s", wrapper);
    const char *path = scratch_write(screen->name, text_string(&script));
    text_free(&script);
    text_free(&name);
    return path;
}

Screen *screen_start(ScreenSetting setting, const char *const *arguments) {
    static unsigned count;
    if (!control.client)
        start_server();
    Screen *screen = alloc_zeroed(1, sizeof *screen);
    char width[16], height[16];
    snprintf(screen->name, sizeof screen->name, "screen%u", ++count);
    snprintf(width, sizeof width, "%d", setting.width ? setting.width : 80);
    snprintf(height, sizeof height, "%d", setting.height ? setting.height : 24);
    free(TMUX("new-session", "-d", "-s", screen->name, "-x", width, "-y", height, "-c",
              scratch_directory(), "/bin/sh", write_script(screen, setting, arguments)));
    return screen;
}

Screen *screen_open_file(const char *path) {
    Screen *screen = SCREEN_OPEN(path);
    screen_wait(screen, "q quit");
    return screen;
}

void screen_close(Screen *screen) {
    free(TMUX("kill-session", "-t", screen->name));
    free(screen->text);
    free(screen);
}

void screen_quit(Screen *screen) {
    screen_keys(screen, "q");
    const int status = screen_wait_end(screen);
    require(status == 0, "exmon ended with status %d:\n%s", status, screen->text);
    screen_close(screen);
}

static void send(const Screen *screen, const char *flag, const char *words) {
    ARRAY(const char *) line = {0};
    const char *const start[] = {"send-keys", "-t", screen->name, flag};
    for (size_t index = 0; index < COUNT_OF(start); index++)
        ARRAY_PUSH(line, start[index]);
    char *copy = alloc_string(words), *rest = copy;
    for (const char *word; (word = strtok_r(rest, " ", &rest));)
        ARRAY_PUSH(line, word);
    ARRAY_PUSH(line, NULL);
    free(run_tmux(line.items));
    free(line.items);
    free(copy);
}

void screen_keys(Screen *screen, const char *keys) {
    send(screen, "--", keys);
}

void screen_type(Screen *screen, const char *text) {
    Text bytes = {0};
    for (; *text; text++)
        text_format(&bytes, "%02x ", (unsigned char)*text);
    send(screen, "-H", text_string(&bytes));
    text_free(&bytes);
}

void screen_command(Screen *screen, const char *line) {
    Text keys = {0};
    text_format(&keys, ":%s\r", line);
    screen_type(screen, text_string(&keys));
    text_free(&keys);
}

/* In the encoding that the terminal's description announces. */
void screen_click(Screen *screen, int x, int y) {
    char keys[64];
    if (strcmp(screen_query(screen, "#{mouse_sgr_flag}"), "1") == 0)
        snprintf(keys, sizeof keys, "\033[<0;%d;%dM\033[<0;%d;%dm", x + 1, y + 1, x + 1, y + 1);
    else
        snprintf(keys, sizeof keys, "\033[M %c%c\033[M#%c%c", x + '!', y + '!', x + '!', y + '!');
    screen_type(screen, keys);
}

void screen_resize(Screen *screen, int width, int height) {
    char columns[16], rows[16];
    snprintf(columns, sizeof columns, "%d", width);
    snprintf(rows, sizeof rows, "%d", height);
    free(TMUX("resize-window", "-t", screen->name, "-x", columns, "-y", rows));
}

static char *keep(Screen *screen, char *text) {
    free(screen->text);
    return screen->text = text;
}

char screen_process_state(pid_t pid) {
    char path[64], status[512] = "";
    snprintf(path, sizeof path, "/proc/%d/stat", (int)pid);
    FILE *file = fopen(path, "r");
    const char *name_end = file && fgets(status, sizeof status, file) ? strrchr(status, ')') : NULL;
    if (file)
        fclose(file);
    return name_end ? name_end[2] : 'X';
}

/* A frame is whole once the program has been at rest, and the screen the same, for a few looks.
 * One that is busy with a long run never rests, so it gets more looks instead. */
const char *screen_wait(Screen *screen, const char *text) {
    enum { LOOKS_AT_REST = 3, LOOKS_WHILE_BUSY = 30 };
    const time_t deadline = time(NULL) + PATIENCE_SECONDS;
    keep(screen, alloc_string(""));
    for (int same = 0, at_rest = 0; time(NULL) < deadline; usleep(PAUSE_MICROSECONDS)) {
        char *now = TMUX("capture-pane", "-p", "-t", screen->name);
        const bool met = strstr(now, text) != NULL;
        same = met && strcmp(now, screen->text) == 0 ? same + 1 : 0;
        at_rest = same && screen_process_state(screen_pid(screen)) != 'R' ? at_rest + 1 : 0;
        keep(screen, now);
        if (at_rest == LOOKS_AT_REST || same == LOOKS_WHILE_BUSY)
            return now;
    }
    fprintf(stderr, "%s\n", screen->text);
    require(false, "\"%s\" never came to that screen", text);
}

const char *screen_press(Screen *screen, const char *keys, const char *text) {
    screen_keys(screen, keys);
    return screen_wait(screen, text);
}

const char *screen_with_escapes(Screen *screen) {
    return keep(screen, TMUX("capture-pane", "-p", "-e", "-t", screen->name));
}

void screen_find(const Screen *screen, const char *text, int *x, int *y) {
    const char *found = strstr(screen->text, text), *line = screen->text;
    require(found, "\"%s\" is missing from:\n%s", text, screen->text);
    *y = 0;
    for (const char *end; (end = strchr(line, '\n')) && end < found; ++*y)
        line = end + 1;
    *x = glyph_span_width(line, (size_t)(found - line));
}

const char *screen_query(Screen *screen, const char *format) {
    char *answer = keep(screen, TMUX("display-message", "-p", "-t", screen->name, format));
    answer[strcspn(answer, "\n")] = '\0';
    return answer;
}

int screen_wait_end(Screen *screen) {
    char start[32];
    snprintf(start, sizeof start, "[end %d: status ", ++screen->ends);
    const char *report = strstr(screen_wait(screen, start), start);
    char *rest = NULL;
    const int status = (int)strtol(report + strlen(start), &rest, 10);
    require(strncmp(rest, ", modes restored]", strlen(", modes restored]")) == 0,
            "the terminal's modes were left changed");
    assert_string_equal(
        screen_query(screen, "#{alternate_on} #{cursor_flag} #{mouse_any_flag} #{keypad_flag}"),
        "0 1 0 0");
    screen_wait(screen, start);
    return status;
}

pid_t screen_pid(const Screen *screen) {
    char *text = read_whole_file(screen->pid_path, NULL);
    const pid_t pid = (pid_t)strtol(text, NULL, 10);
    free(text);
    return pid;
}
