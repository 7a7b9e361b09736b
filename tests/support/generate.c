#include "tests/support/generate.h"

#include <stdlib.h>

unsigned dice_roll(Dice *dice, unsigned sides) {
    dice->state = dice->state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (unsigned)((dice->state ^ dice->state >> 29) >> 33) % sides;
}

/* @ is a variable's address, R a fresh result, P the result before it, and K a small constant. */
static const char *const accesses[] = {
    "mov w9, #K; str w9, [@]",
    "mov w9, #K; str w9, [@]",
    "mov w9, #K; str w9, [@]",
    "ldr R, [@]",
    "ldr R, [@]",
    "ldr R, [@]",
    "mov w9, #K; stlr w9, [@]",
    "ldar R, [@]",
    "ldapr R, [@]",
    "add w9, P, #1; str w9, [@]",
    "eor w9, P, P; ldr R, [@, w9, sxtw]",
    "cbz P, 1f; mov w9, #K; str w9, [@]; 1:",
    "cmp P, #K; csel w9, w0, wzr, eq; and w9, w9, wzr; ldr R, [@, w9, sxtw]",
    "mov w9, #K; strb w9, [@, #1]",
    "ldrb R, [@]",
    "mov w9, #K; stp w9, w9, [x0]",
    "ldp R, w9, [x0]; add R, R, w9, lsl #2",
    "1: ldxr R, [@]; add w9, R, #1; stxr w10, w9, [@]; cbnz w10, 1b",
    "1: ldaxr R, [@]; mov w9, #K; stlxr w10, w9, [@]; cbnz w10, 1b",
    "ldxr w9, [@]; mov w9, #K; stxr R, w9, [@]",
    "mov w9, #K; swp w9, R, [@]",
    ("mov w11, #3; 1: ldxr w9, [@]; add w9, w9, #1; stxr w10, w9, [@]; cbnz w10, 1b; subs w11, "
     "w11, "
     "#1; b.ne 1b"),
    "mov w9, #1; str w9, [@]; str wzr, [@]; str w9, [@]",
    "mov w9, #1; ldaddal w9, R, [@]",
    "mov R, P; mov w9, #K; cas R, w9, [@]",
    "str P, [sp, #-16]!; ldr w9, [sp], #16; add w9, w9, #1; str w9, [@]",
    "str x30, [sp, #-16]!; mov x8, @; bl fetch; ldr x30, [sp], #16; mov R, w9",
};

static const char *const fences[] = {"dmb ish", "dmb ishst", "dmb ishld", "dsb st",
                                     "cbz P, 1f; 1: isb"};

static const char *const events[] = {
    "1: ldr R, [@]; cbz R, 1b",
    "mov w9, #1; 1: swp w9, R, [@]; cmp R, #1; b.eq 1b; str wzr, [@]",
    "sevl; 1: wfe; ldxr R, [@]; cbz R, 1b",
    "1: ldr R, [@]; cbnz R, 2f; wfe; b 1b; 2:",
    "mov w9, #K; str w9, [@]; sev",
    "mov w9, #K; str w9, [@]; dsb ish; sev",
    "msr daifset, #2; ldr R, [@]; add w9, R, #1; str w9, [@]; msr daifclr, #2",
    "1: ldxr R, [@]; str R, [sp, #-16]; stxr w10, R, [@]; cbnz w10, 1b",
    "ldxr w9, [@]; clrex; stxr R, w9, [@]",
    "ldxr R, [@]",
    "1: ldar w9, [@]; cmp w9, #K; b.ne 1b",
    ("mov w9, #1; 1: ldaxr w10, [x2]; cbnz w10, 1b; stxr w10, w9, [x2]; cbnz w10, 1b; ldr R, [x0]; "
     "str w9, [x0]; str wzr, [x2]"),
    "ldr R, [@]; cbnz R, 1f; wfi; 1:",
    "mov w9, #K; stxr R, w9, [@]",
};

static const char *const options[] = {
    "global=single-owner", "own-store=granule", "own-store=any", "mismatch=pass",
    "eret=keeps",          "granule=8",         "events=armv7",  "migrate=on",
};

#define ONE_OF(dice, list) (list)[dice_roll(dice, COUNT_OF(list))]

enum { FIRST_RESULT = 4 };

static void add_piece(Text *text, Dice *dice, const char *piece, unsigned result) {
    const unsigned variable = dice_roll(dice, 5) % 3, constant = 1 + dice_roll(dice, 2);
    text_add(text, "    ");
    for (; *piece; piece++) {
        if (*piece == '@')
            text_format(text, "x%u", variable);
        else if (*piece == 'R' || *piece == 'P')
            text_format(text, "w%u", *piece == 'R' ? result : result - 1);
        else if (*piece == 'K')
            text_format(text, "%u", constant);
        else
            text_add_bytes(text, *piece == ';' ? "\n" : piece, 1);
    }
    text_add(text, "\n");
}

static void add_function(Text *text, Dice *dice, unsigned number, unsigned pieces, bool eventful) {
    text_format(text, "f%u:\n", number);
    for (unsigned piece = 0; piece < pieces; piece++) {
        if (piece && !dice_roll(dice, 4))
            add_piece(text, dice, ONE_OF(dice, fences), FIRST_RESULT + piece);
        add_piece(text, dice,
                  eventful && !dice_roll(dice, 4) ? ONE_OF(dice, events) : ONE_OF(dice, accesses),
                  FIRST_RESULT + piece);
        if (!piece)
            text_format(text, "in%u:\n    nop\n", number);
    }
    text_format(text, "out%u:\n    ret\n", number);
}

static void add_events(Text *text, Dice *dice) {
    for (unsigned count = dice_roll(dice, 3); count; count--)
        text_format(text, "//! set %s\n", ONE_OF(dice, options));
    if (!dice_roll(dice, 3))
        text_format(text, "//! irq %s: f3(&x, &y, &z)\n", dice_roll(dice, 2) ? "0" : "0-1");
    if (!dice_roll(dice, 8))
        text_add(text, dice_roll(dice, 2) ? "//! always !(x == 2 && y == 0)\n"
                                          : "//! always 0:w5 != 2 || z != 1\n");
}

char *generate_program(uint64_t seed, bool eventful) {
    Dice dice = {seed * UINT64_C(0x9e3779b97f4a7c15)};
    Text text = {0};
    const unsigned threads = dice_roll(&dice, 4) ? 2 : 3;
    const bool identical = !dice_roll(&dice, 4);
    const unsigned cores = eventful && threads == 3 && dice_roll(&dice, 2) ? 2 : threads;
    for (unsigned thread = 0; thread < threads; thread++)
        text_format(&text, "//! core %u: f%u(&x, &y, &z)\n", thread % cores,
                    identical ? 0 : thread);
    text_add(&text, "//! final 1 || x + y + z");
    for (unsigned thread = 0; !identical && thread < threads; thread++)
        text_format(&text, " + %u:w4 + %u:w5 + %u:w6", thread, thread, thread);
    text_add(&text, "\n");
    if (eventful)
        add_events(&text, &dice);
    if (eventful && identical && !dice_roll(&dice, 3))
        text_add(&text, "//! mutex in0 out0\n");
    for (unsigned function = 0; function < 3; function++)
        add_function(&text, &dice, function,
                     threads == 2 ? 2 + dice_roll(&dice, 2) : 1 + dice_roll(&dice, 2), eventful);
    add_function(&text, &dice, 3, 1, false);
    text_add(&text, "fetch:\n    ldr w9, [x8]\n    ret\n.data\nx: .word 0\ny: .word 0\n.balign "
                    "64\nz: .word 0\n");
    return text_take(&text);
}

void generate_seeds(uint64_t usual, uint64_t *first, uint64_t *last) {
#ifdef __SANITIZE_ADDRESS__
    usual /= 2; /* each takes five times as long, and the plain build tries them all */
#endif
    char *range = getenv("EXMON_SEEDS");
    *first = range ? strtoull(range, &range, 10) : 1;
    *last = !range ? usual : *range ? strtoull(range + 1, NULL, 10) : *first;
}
