/* Decoding one encoding, written as objdump shows it. */
#pragma once

#include "sim/base/alloc.h"
#include "sim/cpu/cpu.h"

#define A64 ARCH_AARCH64
#define ARM ARCH_ARM
#define THUMB ARCH_THUMB

enum { WORD_ADDRESS = 0x1000 };

static inline Position word_position(Arch arch) {
    return cpu_position(cpu_isa(arch), WORD_ADDRESS | (arch == THUMB));
}

static inline Instruction word_decode_at(Position position, Arch arch, uint32_t word) {
    Instruction instruction;
    if (arch == THUMB && word >> 16)
        word = word << 16 | word >> 16;
    cpu_decode(position, (const uint8_t *)&word, sizeof word, &instruction);
    return instruction;
}

static inline Instruction word_decode(Arch arch, uint32_t word) {
    return word_decode_at(word_position(arch), arch, word);
}
