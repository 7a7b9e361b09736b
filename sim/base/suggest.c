#include "sim/base/suggest.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_WORD = 64, SHORTEST_PREFIX = 3 };

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

static bool alike(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b) || (a == '-' && b == '_') ||
           (a == '_' && b == '-');
}

/* Insertions, deletions, replacements and swaps of neighbours each count one. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    size_t rows[3][LONGEST_WORD + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
        for (size_t j = 0; j <= b_length; j++) {
            if (!i || !j) {
                row[j] = i + j;
                continue;
            }
            row[j] =
                least(least(above[j], row[j - 1]) + 1, above[j - 1] + !alike(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                row[j] = least(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[a_length % 3][b_length];
}

Suggestion suggest_start(const char *word, size_t length) {
    return (Suggestion){.word = word, .length = length};
}

/* Near enough is a third of the word changed, or else the beginning of the candidate. */
void suggest_consider(Suggestion *suggestion, const char *candidate) {
    const size_t length = suggestion->length, other = strlen(candidate);
    if (!length || length > LONGEST_WORD || other > LONGEST_WORD)
        return;
    const size_t distance = edit_distance(suggestion->word, length, candidate, other);
    const bool near =
        distance <= (length + 1) / 3 ||
        (length >= SHORTEST_PREFIX && !strncasecmp(suggestion->word, candidate, length));
    if (near && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

bool suggest_append(const Suggestion *suggestion, Error *error) {
    if (error && suggestion->best)
        error_set(error, "%s; did you mean '%s'?", error->message, suggestion->best);
    return false;
}
