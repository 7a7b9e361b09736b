/* Declarations only, so that a file whose main prints still compiles. No thread can call these. */
#pragma once

#include <stddef.h>

typedef struct FILE FILE;
extern FILE *stdout, *stderr;

int printf(const char *format, ...);
int fprintf(FILE *file, const char *format, ...);
int snprintf(char *text, size_t size, const char *format, ...);
int puts(const char *text);
int putchar(int character);
int fflush(FILE *file);
void perror(const char *text);
