/* "Did you mean": the known word nearest to a misspelt one.
 *
 *     Suggestion suggestion = suggest_start(word, length);
 *     for (each known name) suggest_consider(&suggestion, name);
 *     error_set(error, "unknown option '%s'", word);
 *     return suggest_append(&suggestion, error);
 */
#pragma once

#include "sim/base/error.h"

#include <stddef.h>

typedef struct {
    const char *word;
    size_t length;
    const char *best; /* NULL while nothing is near enough */
    size_t distance;
} Suggestion;

Suggestion suggest_start(const char *word, size_t length);

/* The candidate must outlive the suggestion. Of equally near ones, the first wins. */
void suggest_consider(Suggestion *suggestion, const char *candidate);

/* Adds "; did you mean 'BEST'?" to the message if there is a best. Returns false. */
bool suggest_append(const Suggestion *suggestion, Error *error);
