#include "tests/support/command.h"

#include "tests/support/scratch.h"
#include "tests/support/testing.h"

#include <fcntl.h>
#include <limits.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PATIENCE_SECONDS = 120 };

const char *exmon_path(void) {
    static char path[PATH_MAX];
    const char *given = getenv("EXMON");
    if (!path[0])
        require(realpath(given ? given : "build/exmon", path), "exmon is not built");
    return path;
}

static void redirect(int descriptor, const char *path, int flags) {
    const int opened = open(path, flags, 0600);
    if (opened < 0 || dup2(opened, descriptor) < 0)
        _exit(126);
    close(opened);
}

static _Noreturn void become(const char *const *arguments, CommandSetting setting) {
    for (const char *const *entry = setting.environment; entry && *entry; entry++)
        if (strchr(*entry, '='))
            putenv((char *)*entry);
        else
            unsetenv(*entry);
    if (setting.directory && chdir(setting.directory) != 0)
        _exit(126);
    alarm(PATIENCE_SECONDS);
    execvp(arguments[0], (char *const *)arguments);
    _exit(127);
}

CommandResult command_run(const char *const *arguments, CommandSetting setting) {
    const char *in = scratch_write(".command/in", setting.input ? setting.input : "");
    const char *out = scratch_path(".command/out"), *err = scratch_path(".command/err");
    const pid_t child = fork();
    require(child >= 0, "cannot fork");
    if (child == 0) {
        redirect(STDIN_FILENO, in, O_RDONLY);
        redirect(STDOUT_FILENO, out, O_WRONLY | O_CREAT | O_TRUNC);
        redirect(STDERR_FILENO, err, O_WRONLY | O_CREAT | O_TRUNC);
        become(arguments, setting);
    }
    int status;
    require(waitpid(child, &status, 0) == child, "lost %s", arguments[0]);
    return (CommandResult){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                           read_whole_file(out, NULL), read_whole_file(err, NULL)};
}

void command_result_free(CommandResult *result) {
    free(result->out);
    free(result->err);
}
