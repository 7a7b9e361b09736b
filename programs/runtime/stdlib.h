/* The little of <stdlib.h> that a scenario has. */
#pragma once

#include <stddef.h>

__attribute__((noreturn)) void abort(void); /* fails like an assert */

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1

/* Declarations only, for a file's main. No thread can call these. */
__attribute__((noreturn)) void exit(int status);
void *malloc(size_t size);
void *calloc(size_t count, size_t size);
void free(void *memory);
int atoi(const char *text);
