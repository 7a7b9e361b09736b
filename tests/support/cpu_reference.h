/* A plain Unicorn to judge sim/cpu by: the real bytes at the real address, every register copied
 * in and out, and hooks that see each access. */
#pragma once

#include "sim/cpu/cpu.h"

/* Code lies in the middle of the one mapped region. */
enum {
    REFERENCE_START = 0x200000,
    REFERENCE_BYTES = 0x400000,
    REFERENCE_CODE = 0x400000,
    REFERENCE_CODE_BYTES = 0x100,
};

typedef struct {
    bool undefined;
    Registers registers;
    uint64_t low, high; /* the span of the accesses, both 0 if there were none */
    uint8_t bytes[128]; /* what the planned span holds afterwards */
} Reference;

/* Runs one instruction, with `bytes` at the planned address. */
void reference_run(const Instruction *instruction, const Registers *registers, const Plan *plan,
                   const uint8_t *bytes, Reference *result);
void reference_close(void);
