/* To GNU as a ";" starts another statement, but in code from books and blogs it starts a comment.
 * The assembler tells the two apart: what it rejects after a ";" is tried again as a comment. */
#pragma once

#include "sim/load/toolchain/job.h"

/* Blanks the comments that would assemble by accident, such as "; count = count + 1".
 * Both return the first line changed, or 0. */
unsigned semicolons_blank_prose(Text *code);

/* Blanks the text after the last ";" on the lines that the assembler has just rejected. */
unsigned semicolons_blank_rejected(const Job *job, Text *code);

/* A ";" that could be meant either way gets a warning, or fails in a file that has such comments.
 * `comment_line` is the first of those, or 0. */
bool semicolons_check(const Job *job, const Text *code, unsigned comment_line);
