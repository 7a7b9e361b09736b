#include "tests/support/samples.h"

#include "sim/base/text.h"
#include "tests/support/scratch.h"

static const char *write_and_free(const char *name, Text *text) {
    const char *path = scratch_write(name, text_string(text));
    text_free(text);
    return path;
}

const char *sample_add(unsigned cores) {
    Text text = {0};
    text_format(&text,
                "//! title Cores add to one counter\n"
                "//! core 0-%u: add_one(&counter)\n"
                "//! final counter == %u\n"
                "add_one:\n"
                "1:  ldxr    w1, [x0]\n"
                "    add     w1, w1, #1\n"
                "    stxr    w2, w1, [x0]\n"
                "    cbnz    w2, 1b\n"
                "    ret\n"
                "    .data\n"
                "counter: .word 0\n",
                cores - 1, cores);
    return write_and_free("add.s", &text);
}

const char *sample_race(void) {
    return scratch_write("race.s", "//! core 0-1: add_one(&counter)\n"
                                   "//! final counter == 2\n"
                                   "add_one:\n"
                                   "    ldr w1, [x0]\n"
                                   "    add w1, w1, #1\n"
                                   "    str w1, [x0]\n"
                                   "    ret\n"
                                   "    .data\n"
                                   "counter: .word 0\n");
}

const char *sample_threads(void) {
    return scratch_write("threads.s", "//! core 0: first(&word)\n"
                                      "//! core 0: second(&word)\n"
                                      "//! core 1: waiter(&word)\n"
                                      "//! irq 0: tick()\n"
                                      "//! on-switch 0: forget()\n"
                                      "first:\n"
                                      "    ldxr w1, [x0]\n"
                                      "    stxr w2, w1, [x0]\n"
                                      "    cbnz w2, first\n"
                                      "    ret\n"
                                      "second:\n"
                                      "    mov w3, #7\n"
                                      "    str w3, [x0]\n"
                                      "    ret\n"
                                      "waiter:\n"
                                      "    ldxr w1, [x0]\n"
                                      "    cbnz w1, 1f\n"
                                      "    wfe\n"
                                      "    b waiter\n"
                                      "1:  ret\n"
                                      "tick:\n"
                                      "    nop\n"
                                      "    eret\n"
                                      "forget:\n"
                                      "    clrex\n"
                                      "    ret\n"
                                      "    .data\n"
                                      "word: .word 0\n");
}

const char *sample_endless(void) {
    return scratch_write("endless.s", "//! core 0-1: count(&total)\n"
                                      "//! set memory=sc\n"
                                      "//! set liveness=off\n"
                                      "count:\n"
                                      "    ldr x1, [x0]\n"
                                      "    add x1, x1, #1\n"
                                      "    str x1, [x0]\n"
                                      "    b count\n"
                                      "    .data\n"
                                      "total: .quad 0\n");
}

const char *sample_c(void) {
    return scratch_write("tally.c", "//! core 0-1: work()\n"
                                    "struct { int hits, misses; } tally;\n"
                                    "void work(void) {\n"
                                    "    __atomic_fetch_add(&tally.hits, 1, __ATOMIC_SEQ_CST);\n"
                                    "    tally.misses = -5;\n"
                                    "}\n");
}

const char *sample_message(const char *writer, const char *reader) {
    Text text = {0};
    text_format(&text,
                "//! core 0: send(&data, &flag, 42, 1)\n"
                "//! core 1: receive(&data, &flag)\n"
                "//! final 1:w2 == 0 || 1:w3 == 42\n"
                "send:\n"
                "    str w2, [x0]\n"
                "    %s\n"
                "    str w3, [x1]\n"
                "    ret\n"
                "receive:\n"
                "    ldr w2, [x1]\n"
                "    %s\n"
                "    ldr w3, [x0]\n"
                "    ret\n"
                "    .data\n"
                "data: .word 0\n"
                "flag: .word 0\n",
                writer, reader);
    return write_and_free("message.s", &text);
}
