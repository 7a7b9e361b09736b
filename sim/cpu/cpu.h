/* Decoding, listing and executing one instruction. Everything that differs between AArch64, ARM
 * and Thumb is behind this header. It knows nothing of programs, memory order or monitors.
 *
 * Unicorn computes results and carries out loads, stores and LSE atomics. Branches, ADR, system
 * registers, exclusives, DC ZVA, SWP on AArch32 and transfers of the pc are carried out here.
 *
 * Known inaccuracies:
 * - Code runs at EL1, or in Supervisor mode, for ever: an MSR from a register ignores the mode
 * bits. An exception return's operands are ignored, and LDM {pc}^ and RFE load nothing.
 * - Pointer authentication and BTI are off, so their instructions do nothing.
 * - A misaligned sp does not fault. Ordered and atomic accesses need natural alignment, and LDP,
 * STP and Q registers are never one access, as before LSE2. LDRD and STRD are two words, as before
 * LPAE.
 * - Cache maintenance and prefetches read no register and never fault.
 * - On AArch32, dependencies follow whole Q registers: the S and D registers in one share theirs.
 *   N and Z share theirs in every instruction set.
 * - Rounding controls and the cumulative status bits (FPSR, Q) carry no dependency, and
 *   floating-point exceptions never trap.
 * - A few unallocated SIMD encodings execute, because Unicorn accepts them.
 * - With Capstone 4, SIMD and floating-point instructions from after Armv8.0 are listed as .inst.
 */
#pragma once

#include "sim/base/error.h"
#include "sim/base/text.h"
#include "sim/cpu/instruction.h"

typedef enum { ARCH_AARCH64, ARCH_ARM, ARCH_THUMB } Arch;

/* The calling convention and the spelling of registers. ARM and Thumb share one. */
typedef struct {
    const char *name;
    unsigned pointer_size;
    unsigned argument_count; /* passed in scalars 0 and up */
    unsigned link_register;
    RegisterSet registers; /* all that exist */
} Isa;

const Isa *cpu_isa(Arch arch);

/* The position that a code pointer names; on AArch32 bit 0 selects Thumb. */
Position cpu_position(const Isa *isa, uint64_t pointer);

/* A register as a user writes it: w2, X5, r3, sp, lr, fp, ip, xzr, nzcv, s0, d0, pc. */
typedef struct {
    enum { REGISTER_PLAIN, REGISTER_PC, REGISTER_FLAGS, REGISTER_ZERO } kind;
    unsigned index;  /* of a plain one */
    unsigned offset; /* in bytes: AArch32 packs several into a vector */
    unsigned size;
} RegisterName;

bool cpu_register_parse(const Isa *isa, const char *name, size_t length, RegisterName *parsed);
uint64_t cpu_register_value(const Registers *registers, RegisterName name);
RegisterSet cpu_register_set(RegisterName name);
const char *cpu_register_spelling(const Isa *isa, unsigned index, bool narrow);

/* Always fills the instruction; bytes that are none become OP_UNDEFINED. */
void cpu_decode(Position position, const uint8_t *bytes, size_t available,
                Instruction *instruction);

/* Appends "mnemonic operands", in lower case, with a branch target as 0x... */
void cpu_list(const Instruction *instruction, Text *listing);

/* Leaves unused parts untouched, so it is cheap. Fills the bytes of a store-exclusive's part. */
void cpu_plan(const Instruction *instruction, const Registers *registers, Plan *plan);

/* What the system registers report. */
typedef struct {
    unsigned core;
    unsigned granule;
} CpuIdentity;

/* Opens the engine if need be. It fails where the host cannot give Unicorn its address space. */
bool cpu_prepare(const Isa *isa, Error *error);

/* Carries out a planned instruction and moves the position. It changes only `outputs`.
 * The caller has checked the addresses and filled the bytes of every part that loads; a plain store
 * fills its parts' bytes. Barriers, CLREX, WFE and the like only move on.
 * False, with nothing changed, if the engine finds the instruction undefined. */
bool cpu_execute(const Instruction *instruction, CpuIdentity identity, Registers *registers,
                 Plan *plan);

/* Whether to remember (instruction, inputs) -> outputs, so that Unicorn runs once for each distinct
 * local step. It pays in a search. Returns the previous setting. */
bool cpu_remember_steps(bool remember);
