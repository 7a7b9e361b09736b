/* Writing a user's file. */
#pragma once

#include <stddef.h>

#include "sim/base/error.h"

/* Replaces the file all at once or not at all, keeping its permissions and any symbolic link to it.
 * A device or pipe, such as /dev/stdout, is written directly. */
bool output_write(const char *path, const void *bytes, size_t length, Error *error);

/* Fails as output_write would for want of a directory or permission, so that long work is not done
 * in vain. It changes nothing. */
bool output_possible(const char *path, Error *error);
