/* Guest memory: its newest values, the order of writes, and what each core is bound to see. */
#pragma once

#include "sim/memory/rule.h"
#include "sim/program/program.h"

typedef struct {
    MemoryModel model;
} Memory;
