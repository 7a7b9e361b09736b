#include "tests/load/running.h"

/* Each helper is called once to succeed and once to fail. `try` records r0 == 0 and the carry flag
 * as two bits, so 3 is a success and 0 a failure. The 64-bit mismatch is in the high word only. */
static const char contracts[] =
    "//! arch thumb\n"
    "//! core 0: f(&results)\n"
    "//! final results[0] == 3 && results[1] == 0 && results[2] == 0 && results[3] == 3\n"
    "//! final word == 6 && wide == 0x400000003 && 0:r4 == 44 && u32[0xffff0ffc] == 5\n"
    "//! final 0:r0 != 0 && 0:r0 == 0:r1\n"
    ".macro call address\n ldr ip, =\\address\n blx ip\n.endm\n"
    ".macro try address, old, new, place\n"
    " ldr r0, =\\old\n ldr r1, =\\new\n ldr r2, =\\place\n call \\address\n"
    " mov r1, #0\n adc r1, r1, #0\n cmp r0, #0\n addeq r1, r1, #2\n str r1, [r7], #4\n.endm\n"
    "f: push {r7, lr}\n mov r7, r0\n mov r4, #44\n"
    " try 0xffff0fc0, 5, 6, word\n"
    " try 0xffff0fc0, 5, 7, word\n"
    " try 0xffff0f60, wrong, old, wide\n"
    " try 0xffff0f60, old, new, wide\n"
    " call 0xffff0fa0\n"
    " call 0xffff0fe0\n mrc p15, 0, r1, c13, c0, 3\n"
    " pop {r7, pc}\n"
    ".data\n"
    "wide: .quad 0x200000001\nold: .quad 0x200000001\nwrong: .quad 0x900000001\n"
    "new: .quad 0x400000003\nword: .word 5\nresults: .word 9, 9, 9, 9\n";

static void every_form_keeps_the_contracts(void **state) {
    (void)state;
    static const struct {
        const char *directive;
        size_t restarts;
    } forms[] = {{"kuser armv6", 0}, {"kuser armv5", 2}, {"kuser armv5-no-restart", 0}};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        Program *program = LOAD_TO_RUN(.scenario = "a.s", .text = contracts,
                                       .directives = WORDS(forms[i].directive));
        assert_int_equal(program->restarts.count, forms[i].restarts);
        const SourceLine line = program_line(program, 0xffff0fc0);
        require(line.file, "the page has no source");
        assert_contains(line.file->lines.items[line.line - 1], i ? "ldr " : "dmb ");
        if (forms[i].restarts) {
            assert_int_equal(program->restarts.items[0].from, 0xffff0fc0);
            assert_int_equal(program->restarts.items[0].to, 0xffff0fcc);
        }
        assert_finishes(program, forms[i].directive);
    }
}

static void only_32_bit_programs_have_the_page(void **state) {
    (void)state;
    Program *program = program_from_assembly("//! core 0: f()\nf: ret\n");
    assert_null(program_segment(program, 0xffff0fc0));
    program_free(program);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_keeps_the_contracts),
        cmocka_unit_test(only_32_bit_programs_have_the_page),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
