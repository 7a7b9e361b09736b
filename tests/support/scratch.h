/* Files that last as long as the test program. */
#pragma once

#include <stddef.h>

/* An absolute directory, made on first use and removed at exit, as are the paths below. */
const char *scratch_directory(void);
const char *scratch_path(const char *name); /* makes the directories on the way to it */
const char *scratch_write(const char *name, const char *text);
const char *scratch_write_bytes(const char *name, const void *bytes, size_t size);

/* The whole of any file, with a NUL after it. The caller frees it; `size` may be NULL. */
char *read_whole_file(const char *path, size_t *size);
