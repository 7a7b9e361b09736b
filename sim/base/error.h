/* A message for the user, handed up to whoever prints. */
#pragma once

#include <stdbool.h>

typedef struct {
    char message[4096];
} Error;

/* Both return false, so that a caller can `return error_set(...)`. The error may be NULL. */
bool error_set(Error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Puts "FILE:LINE: " before the message; line 0 leaves the line out. */
bool error_locate(Error *error, const char *file, unsigned line);
