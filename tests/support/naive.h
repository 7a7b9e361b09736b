/* A reference for the search under sc: every action in every state, with no reduction. */
#pragma once

#include "sim/base/intern.h"
#include "sim/check/check.h"

typedef struct {
    bool finished; /* within its limit on states */
    bool unsafe, livelocks;
    Intern finals;
} Enumeration;

void naive_enumerate(const Program *program, const CheckSettings *settings,
                     Enumeration *enumeration);

/* The number of the machine's final values among `finals`; they are added if new. */
uint32_t naive_note_final(const Machine *machine, Intern *finals);
