/* The result of a litmus test, in herd7's layout. */
#pragma once

#include "sim/check/check.h"
#include "sim/load/litmus/litmus.h"

/* Appends the block for one test. A search that was cut gets herd7's "Loop" before its verdict. */
void herd_report(const LitmusTest *test, const Program *program, const CheckResult *result,
                 Text *text);
