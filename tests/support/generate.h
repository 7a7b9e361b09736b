/* Small random programs for the property tests. The same seed gives the same program. */
#pragma once

#include "sim/program/program.h"

typedef struct {
    uint64_t state;
} Dice;

unsigned dice_roll(Dice *dice, unsigned sides);

/* `eventful` adds handlers, queued threads, sleep, and options other than the defaults. The final
 * property names the outcome but always holds; others may be there that do not. */
char *generate_program(uint64_t seed, bool eventful);

/* The seeds to try: `usual` many from 1, or FIRST-LAST from $EXMON_SEEDS for a longer hunt. */
void generate_seeds(uint64_t usual, uint64_t *first, uint64_t *last);
