/* An instruction as text: by Capstone, except for what its version 4 lacks. */
#include "sim/cpu/cpu.h"
#include "sim/cpu/decoder.h"

#include <capstone/capstone.h>
#include <inttypes.h>

/* In a text, $ and a letter stand for that field of the layout:
 *   a, r   the acquire and release suffixes       z   the size suffix
 *   o      an atomic's operation                  k   a pointer authentication key
 *   s, t   a register of the size that z gives    S, T   the register after it
 *   w, x   a register by its W or X name          n   an X register or sp
 *   i      a signed offset, unless it is zero     u, v   an unsigned immediate */
typedef struct {
    const char *layout, *text;
} Spelling;

// clang-format off
static const Spelling a64_spellings[] = {
    {"zz 001000 1 a 1 sssss r 11111 nnnnn ttttt", "cas$a$r$z $s, $t, [$n]"},
    {"0z 001000 0 a 1 sssss r 11111 nnnnn ttttt", "casp$a$r $s, $S, $t, $T, [$n]"},
    {"zz 111000 0 r 1 sssss 0 ooo 00 nnnnn 11111", "st$o$r$z $s, [$n]"},
    {"zz 111000 a r 1 sssss 0 ooo 00 nnnnn ttttt", "ld$o$a$r$z $s, $t, [$n]"},
    {"zz 111000 a r 1 sssss 1 000 00 nnnnn ttttt", "swp$a$r$z $s, $t, [$n]"},
    {"zz 111000 1 0 1 11111 1 100 00 nnnnn ttttt", "ldapr$z $t, [$n]"},
    {"zz 011001 00 0 iiiiiiiii 00 nnnnn ttttt", "stlur$z $t, [$n$i]"},
    {"zz 011001 01 0 iiiiiiiii 00 nnnnn ttttt", "ldapur$z $t, [$n$i]"},
    {"10 011001 10 0 iiiiiiiii 00 nnnnn xxxxx", "ldapursw $x, [$n$i]"},
    {"zz 011001 10 0 iiiiiiiii 00 nnnnn xxxxx", "ldapurs$z $x, [$n$i]"},
    {"zz 011001 11 0 iiiiiiiii 00 nnnnn wwwww", "ldapurs$z $w, [$n$i]"},
    {"zz 001000 1 1 0 11111 0 11111 nnnnn ttttt", "ldlar$z $t, [$n]"},
    {"zz 001000 1 0 0 11111 0 11111 nnnnn ttttt", "stllr$z $t, [$n]"},

    {"1101010100 0 00 011 0010 0000 111 11111", "xpaclri"},
    {"1101010100 0 00 011 0010 0001 0k0 11111", "paci$k1716"},
    {"1101010100 0 00 011 0010 0001 1k0 11111", "auti$k1716"},
    {"1101010100 0 00 011 0010 0010 100 11111", "csdb"},
    {"1101010100 0 00 011 0010 0011 0k0 11111", "paci$kz"},
    {"1101010100 0 00 011 0010 0011 0k1 11111", "paci$ksp"},
    {"1101010100 0 00 011 0010 0011 1k0 11111", "auti$kz"},
    {"1101010100 0 00 011 0010 0011 1k1 11111", "auti$ksp"},
    {"1101010100 0 00 011 0010 0100 000 11111", "bti"},
    {"1101010100 0 00 011 0010 0100 010 11111", "bti c"},
    {"1101010100 0 00 011 0010 0100 100 11111", "bti j"},
    {"1101010100 0 00 011 0010 0100 110 11111", "bti jc"},
    {"1101010100 0 00 011 0011 0000 100 11111", "ssbb"},
    {"1101010100 0 00 011 0011 0100 100 11111", "pssbb"},
    {"1101010100 0 00 011 0011 0000 111 11111", "sb"},
    {"1101010100 0 00 011 0011 0010 001 11111", "dsb oshnxs"},
    {"1101010100 0 00 011 0011 0110 001 11111", "dsb nshnxs"},
    {"1101010100 0 00 011 0011 1010 001 11111", "dsb ishnxs"},
    {"1101010100 0 00 011 0011 1110 001 11111", "dsb synxs"},
    {"1101010100 0 00 011 0001 0000 000 xxxxx", "wfet $x"},
    {"1101010100 0 00 011 0001 0000 001 xxxxx", "wfit $x"},
    {"1101010100 0 00 000 0100 0000 000 11111", "cfinv"},
    {"1101010100 0 00 000 0100 0000 001 11111", "xaflag"},
    {"1101010100 0 00 000 0100 0000 010 11111", "axflag"},
    {"1 0 1 11010000 uuuuuu 00001 xxxxx 0 vvvv", "rmif $x, $u, $v"},
    {"0 0 1 11010000 000000 0 0010 wwwww 0 1101", "setf8 $w"},
    {"0 0 1 11010000 000000 1 0010 wwwww 0 1101", "setf16 $w"},

    {"1101011 0010 11111 00001k 11111 11111", "reta$k"},
    {"1101011 0100 11111 00001k 11111 11111", "ereta$k"},
    {"1101011 0000 11111 00001k xxxxx 11111", "bra$kz $x"},
    {"1101011 0001 11111 00001k xxxxx 11111", "blra$kz $x"},
    {"1101011 1000 11111 00001k xxxxx nnnnn", "bra$k $x, $n"},
    {"1101011 1001 11111 00001k xxxxx nnnnn", "blra$k $x, $n"},
    {"1 1 0 11010110 00001 00000k nnnnn xxxxx", "paci$k $x, $n"},
    {"1 1 0 11010110 00001 00010k nnnnn xxxxx", "auti$k $x, $n"},
    {"1 1 0 11010110 00001 010000 11111 xxxxx", "xpaci $x"},
    {"0000000000000000 uuuuuuuuuuuuuuuu", "udf $u"},
};
// clang-format on

static void add_register(Text *listing, unsigned number, bool wide) {
    text_add(listing, wide ? "x" : "w");
    if (number == 31)
        text_add(listing, "zr");
    else
        text_format(listing, "%u", number);
}

/* As Capstone prints them: in hexadecimal from 10 on. */
static void add_immediate(Text *listing, int64_t value) {
    const uint64_t magnitude = (uint64_t)(value < 0 ? -value : value);
    text_format(listing, "#%s%s%" PRIx64, value < 0 ? "-" : "", magnitude > 9 ? "0x" : "",
                magnitude);
}

static void add_field(Text *listing, const char *layout, char letter, uint32_t word) {
    static const char *const operations[] = {"add",  "clr",  "eor",  "set",
                                             "smax", "smin", "umax", "umin"};
    static const char *const sizes[] = {"b", "h", "", ""};
    const unsigned value = layout_field(layout, (char)(letter | 0x20), word);
    const uint32_t size_mask = layout_mask(layout, 'z');
    const bool wide = (word & size_mask) == size_mask;
    switch (letter) {
    case 'a': text_add(listing, value ? "a" : ""); break;
    case 'r': text_add(listing, value ? "l" : ""); break;
    case 'k': text_add(listing, value ? "b" : "a"); break;
    case 'z': text_add(listing, sizes[value]); break;
    case 'o': text_add(listing, operations[value]); break;
    case 's':
    case 't': add_register(listing, value, wide); break;
    case 'S':
    case 'T': add_register(listing, value + 1, wide); break;
    case 'w':
    case 'x': add_register(listing, value, letter == 'x'); break;
    case 'n': text_add(listing, cpu_register_spelling(cpu_isa(ARCH_AARCH64), value, false)); break;
    case 'i':
        if (value) {
            text_add(listing, ", ");
            add_immediate(listing, sign_extend(value, 9));
        }
        break;
    default: add_immediate(listing, value); break;
    }
}

static bool list_by_table(const Instruction *instruction, Text *listing) {
    for (size_t i = 0; i < COUNT_OF(a64_spellings); i++) {
        const Spelling *spelling = &a64_spellings[i];
        if (!layout_matches(spelling->layout, instruction->encoding))
            continue;
        for (const char *text = spelling->text; *text; text++) {
            if (*text == '$')
                add_field(listing, spelling->layout, *++text, instruction->encoding);
            else
                text_add_bytes(listing, text, 1);
        }
        return true;
    }
    return false;
}

static csh disassembler(unsigned mode) {
    static csh handles[MODE_THUMB + 1];
    static const cs_mode modes[] = {[MODE_A64] = CS_MODE_ARM,
                                    [MODE_ARM] = CS_MODE_V8,
                                    [MODE_THUMB] = CS_MODE_THUMB | CS_MODE_V8};
    if (!handles[mode])
        cs_open(mode == MODE_A64 ? CS_ARCH_ARM64 : CS_ARCH_ARM, modes[mode], &handles[mode]);
    return handles[mode];
}

/* Capstone writes a branch target last, as an immediate. */
static void add_operands(const Instruction *instruction, const char *operands, Text *listing) {
    const char *target = instruction->branch == BRANCH_DIRECT ? strrchr(operands, '#') : NULL;
    if (*operands)
        text_add(listing, " ");
    text_add_bytes(listing, operands, target ? (size_t)(target - operands) : strlen(operands));
    if (target)
        text_format(listing, "0x%" PRIx64, instruction->target.address);
}

static bool list_by_capstone(const Instruction *instruction, Text *listing) {
    cs_insn *decoded = NULL;
    const size_t count = cs_disasm(disassembler(instruction->position.mode & MODE_SET_MASK),
                                   (const uint8_t *)&instruction->encoding, instruction->size,
                                   instruction->position.address, 1, &decoded);
    if (!count)
        return false;
    text_add(listing, decoded->mnemonic);
    add_operands(instruction, decoded->op_str, listing);
    cs_free(decoded, count);
    return true;
}

void cpu_list(const Instruction *instruction, Text *listing) {
    const bool undefined = instruction->operation == OP_UNDEFINED && instruction->encoding >> 16;
    if (instruction->position.mode == MODE_A64 && !undefined && list_by_table(instruction, listing))
        return;
    if (!list_by_capstone(instruction, listing))
        text_format(listing, ".inst 0x%0*" PRIx32, 2 * instruction->size, instruction->encoding);
}
