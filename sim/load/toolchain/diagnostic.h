/* What the tools print, retold so that it points at the user's file. */
#pragma once

#include "sim/load/toolchain/job.h"

typedef enum { SEVERITY_NONE, SEVERITY_NOTE, SEVERITY_WARNING, SEVERITY_ERROR } Severity;

/* One line of output. Where it is not "FILE:LINE:COLUMN: SEVERITY: TEXT", all of it is `text`. */
typedef struct {
    Severity severity;
    const char *file, *text;
    size_t file_length, text_length;
    unsigned line, column; /* 0 if not given */
} Diagnostic;

/* Reads the line at `*at` and moves past it; false at the end. */
bool diagnostic_next(const char **at, Diagnostic *diagnostic);
bool diagnostic_is_in(const Diagnostic *diagnostic, const char *file);

/* Sets the job's error from the last tool's output. `reason` says how the tool ended. */
void diagnostics_report(Job *job, const char *reason);
void diagnostics_keep_warnings(Job *job);
