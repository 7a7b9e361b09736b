/* The files of programs/runtime that C scenarios are built with. */
#pragma once

#define RUNTIME_NAME "exmon-runtime.c"

typedef struct {
    const char *name, *text;
} RuntimeHeader;

extern const char runtime_source[];
extern const RuntimeHeader runtime_headers[]; /* ends with a NULL name */
