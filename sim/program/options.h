/* The options of `set NAME=VALUE` and `--NAME=VALUE`. */
#pragma once

#include "monitors/monitors.h"

typedef enum { MEMORY_ARM, MEMORY_TSO, MEMORY_SC } MemoryModel;

typedef struct {
    MemoryModel memory;
    MonitorPolicy monitors; /* granule, global, own-store, mismatch, eret */
    /* `events=auto|armv8|armv7`: on Armv7 neither an exception return nor the global monitor sets
     * the event register. `auto` is Armv7 for 32-bit code with eret=keeps. */
    bool armv7_events;
    bool liveness;
    bool migrate; /* `migrate=off|on`: searches and schedulers also move threads between cores */
    /* A litmus test: LDXP is one read, and a search lets any store-exclusive fail. */
    bool herd;
    char *cflags; /* NULL for the defaults */
} Options;
