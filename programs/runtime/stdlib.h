/* The little of <stdlib.h> that a scenario has. */
#pragma once

#include <stddef.h>

__attribute__((noreturn)) void abort(void); /* fails like an assert */
