/* Driving a machine by hand, below the script language. */
#pragma once

#include "sim/machine/outcome.h"
#include "tests/support/programs.h"
#include "tests/support/testing.h"

typedef struct {
    Program *program;
    Machine *machine;
    EventList events; /* of all actions so far */
} Drive;

/* Cores 0 and 1 run the two texts, whose statements end in semicolons, with x0 = &x, x1 = &y and
 * x2 = &z. x and y are 16 bytes apart in one granule; z has its own. `rest` adds lines. */
Drive drive_open(const char *first, const char *second, const char *rest);
void drive_close(Drive *drive);

/* A digit steps that core; after i, s or e it interrupts, switches or evicts it. None may be
 * refused. */
void drive(Drive *drive, const char *moves);

uint64_t drive_value(const Drive *drive, const char *expression);
size_t drive_count(const Drive *drive, EventKind kind);
