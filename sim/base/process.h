/* Running a tool that may misbehave: no shell, no terminal, and limits on all that it can use. */
#pragma once

#include "sim/base/error.h"
#include "sim/base/text.h"

#include <signal.h>

typedef struct {
    const char *const *arguments; /* ends with NULL; the first is a path */
    const char *directory;        /* where it runs, and keeps its temporary files */
    unsigned milliseconds;
} Process;

typedef enum {
    PROCESS_SUCCEEDED,
    PROCESS_FAILED,  /* by its own account */
    PROCESS_STOPPED, /* it hung, flooded, crashed or was cancelled; the error says which */
} ProcessEnd;

/* Appends both output streams to `output`. Whatever the tool started ends with it. */
ProcessEnd process_run(const Process *process, Text *output, Error *error);

/* The absolute path of a program on PATH, which the caller frees; or NULL. */
char *process_find(const char *name);

/* Between these two, a signal that would end us stops the running tool instead, and is delivered
 * afterwards. That leaves time to remove temporary files. */
void process_hold_signals(sigset_t *previous);
void process_release_signals(const sigset_t *previous);
