/* Choosing among the bundled scenarios and their scripts. */
#pragma once

#include <stdbool.h>

/* Both are static names. */
typedef struct {
    const char *scenario;
    const char *script; /* NULL for its default */
} Pick;

/* Starts at `current`, which may be NULL. False if nothing was chosen. */
bool picker_run(const char *current, Pick *pick);
