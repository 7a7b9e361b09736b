/* Address arithmetic that planning and executing share. */
#pragma once

#include "sim/cpu/instruction.h"

static inline uint64_t plan_operand(const Recipe *recipe, const Registers *registers,
                                    unsigned operand) {
    if (operand < REG_SCALARS)
        return registers->scalars[operand];
    return operand == REG_PC ? recipe->constant : 0;
}

/* What the index register adds to the base. */
uint64_t plan_index(const Access *access, const Registers *registers);

/* Lays out the general registers of an access as memory would hold them. */
void plan_pack(const Recipe *recipe, const Registers *registers, uint8_t *bytes);
