/* Programs from text. A failure to load fails the test; program_free releases the result. */
#pragma once

#include "sim/load/load.h"

Program *program_from_assembly(const char *text); /* as "test.s", directives and all */
Program *program_from_c(const char *text);        /* as "test.c" */
Program *program_from_request(const LoadRequest *request);

/* The name is a path or a bundled scenario; `options` is NULL or "memory=sc granule=16". */
Program *program_from_name(const char *name, const char *options);

uint64_t address_of(const Program *program, const char *symbol);
