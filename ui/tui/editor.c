#include "ui/tui/editor.h"

#include <errno.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/base/text.h"
#include "ui/tui/screen/terminal.h"

enum { NOT_FOUND = 127 };

/* The variable may hold arguments, so a shell reads it. The path is only ever an argument. */
static const char launcher[] = "eval \"exec ${VISUAL:-${EDITOR:-$(command -v editor || command -v "
                               "nano || echo vi)}}\" '\"$1\"'";

static int run(char *path) {
    char *const arguments[] = {"sh", "-c", (char *)launcher, "sh", path, NULL};
    pid_t child;
    int status = 0;
    if (posix_spawn(&child, "/bin/sh", NULL, NULL, arguments, environ) != 0)
        return NOT_FOUND;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

bool editor_run(const char *path, Error *error) {
    Text safe = {0};
    text_format(&safe, "%s%s", *path == '/' ? "" : "./", path);
    terminal_suspend();
    const int status = run(safe.bytes);
    terminal_resume();
    text_free(&safe);
    if (status == NOT_FOUND)
        return error_set(error, "No editor could be started. Set EDITOR to the one that you use.");
    return status == 0 || error_set(error, "The editor ended with status %d.", status);
}
