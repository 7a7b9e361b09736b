/* Runs the built program, or any other, with no terminal, and keeps what it printed. */
#pragma once

typedef struct {
    int status; /* 128 + N if signal N ended it */
    char *out, *err;
} CommandResult;

typedef struct {
    const char *directory;          /* NULL for the current one */
    const char *input;              /* NULL for none */
    const char *const *environment; /* "NAME=VALUE" to set, "NAME" to unset; ends with NULL */
} CommandSetting;

const char *exmon_path(void); /* $EXMON, or build/exmon, made absolute */

/* `arguments` ends with NULL. A command that is still running after two minutes is ended. */
CommandResult command_run(const char *const *arguments, CommandSetting setting);
void command_result_free(CommandResult *result);

#define RUN_COMMAND(...) command_run((const char *const[]){__VA_ARGS__, NULL}, (CommandSetting){0})
#define RUN_EXMON(...) RUN_COMMAND(exmon_path(), __VA_ARGS__)
