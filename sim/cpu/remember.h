/* A cache in front of the engine: the same instruction on the same values gives the same results.
 */
#pragma once

#include "sim/cpu/instruction.h"

bool remember_has_room(const Recipe *recipe);

/* As engine_run. Loaded bytes must be followed by zeros up to a whole word. */
bool remember_run(const Instruction *instruction, Registers *registers, uint64_t *stand_in);
