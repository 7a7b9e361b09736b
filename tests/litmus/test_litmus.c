/* `exmon litmus` and litmus files as scenarios, through the real program. */
#include "sim/base/alloc.h"
#include "tests/support/command.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"

#include <stdio.h>

#define MAILBOX(store, load)                                                                       \
    "AArch64 mailbox\n"                                                                            \
    "{ 0:X1=letter; 0:X3=flag; 1:X1=letter; 1:X3=flag; }\n"                                        \
    " P0          | P1          ;\n"                                                               \
    " MOV W0,#7   | " load " W2,[X3] ;\n"                                                          \
    " STR W0,[X1] | LDR W0,[X1] ;\n"                                                               \
    " MOV W2,#1   |             ;\n"                                                               \
    " " store " W2,[X3] |       ;\n"

#define LOST_LETTER "exists (1:X2=1 /\\ 1:X0=0)\n"

/* Several tests in one run. Each must print its part. */
typedef struct {
    const char *text, *expected;
} Case;

static CommandResult run_cases(const Case *cases, size_t count) {
    const char **words = alloc_zeroed(count + 3, sizeof *words);
    words[0] = exmon_path();
    words[1] = "litmus";
    for (size_t i = 0; i < count; i++) {
        char name[32];
        snprintf(name, sizeof name, "case%zu.litmus", i);
        words[i + 2] = scratch_write(name, cases[i].text);
    }
    const CommandResult result = command_run(words, (CommandSetting){0});
    free(words);
    return result;
}

static void assert_outputs(const Case *cases, size_t count) {
    CommandResult result = run_cases(cases, count);
    assert_string_equal(result.err, "");
    assert_int_equal(result.status, 0);
    char *block = result.out;
    for (size_t i = 0; i < count; i++) {
        char *end = strstr(block, "\n\n");
        require(end, "case %zu printed nothing", i);
        end[1] = '\0';
        assert_contains(block, cases[i].expected);
        block = end + 2;
    }
    command_result_free(&result);
}

static void the_layout_is_that_of_herd7(void **state) {
    (void)state;
    const char *path = scratch_write("mailbox.litmus", MAILBOX("STR", "LDR") LOST_LETTER);
    CommandResult result = RUN_EXMON("litmus", path);
    assert_string_equal(result.out,
                        "Test mailbox Allowed\nStates 4\n"
                        "1:X0=0; 1:X2=0;\n1:X0=0; 1:X2=1;\n1:X0=7; 1:X2=0;\n1:X0=7; 1:X2=1;\n"
                        "Ok\nWitnesses\nPositive: 1 Negative: 3\n"
                        "Condition exists (1:X2=1 /\\ 1:X0=0)\n"
                        "Observation mailbox Sometimes 1 3\n\n");
    assert_int_equal(result.status, 0);
    command_result_free(&result);
    result = RUN_EXMON("litmus", "--memory=sc", path);
    assert_contains(result.out, "Observation mailbox Never 0 3");
    command_result_free(&result);
}

static void conditions_and_filters_are_judged(void **state) {
    (void)state;
    static const Case cases[] = {
        {MAILBOX("STLR", "LDAR") LOST_LETTER, "No\nWitnesses\nPositive: 0 Negative: 3\n"},
        {MAILBOX("STLR", "LDAR") "~" LOST_LETTER, "Ok\nWitnesses\nPositive: 3 Negative: 0\n"},
        {MAILBOX("STR", "LDR") "~" LOST_LETTER, "No\nWitnesses\nPositive: 3 Negative: 1\n"},
        {MAILBOX("STLR", "LDAR") "forall 1:X2=1 => 1:W0=[letter];", "Always 3 0"},
        {MAILBOX("STR", "LDR") "forall 1:X2<>1 \\/ not 1:X0=0", "Sometimes 3 1"},
        {MAILBOX("STR", "LDR") "locations [flag] exists false /\\ false => true", "Never 0 1"},
        {MAILBOX("STLR", "LDAR") "locations [flag;]\nfilter 1:X2=1\nexists 1:X0=7",
         "States 1\n1:X0=7; [flag]=1;\nOk\n"},
        {MAILBOX("STR", "LDR") "filter 1:X2=5\nexists 1:X0=7", "States 0\nNo\n"},
        {MAILBOX("STR", "LDR") "locations [letter]", "Required\nStates 1\n[letter]=7;\nOk\n"},
    };
    assert_outputs(cases, COUNT_OF(cases));
}

static void values_print_by_their_types(void **state) {
    (void)state;
    static const Case cases[] = {
        {"AArch64 types\n{ uint8_t t[3]={1,-1,258}; int16_t h=0xffff; uint64_t 0:X3; 0:X1=t[2]; "
         "int *p=&h; }\n"
         "P0;\nMOV X2,#-2;\nMOV X3,X2;\nhere: ADR X4,here;\n"
         "locations [t; h; p; 0:X1; 0:X2; 0:X3; 0:X4; 0:XZR]\nforall t[1]=-1 /\\ "
         "0:X4=label:\"P0:here\"",
         "0:XZR=0; 0:X1=t+2; 0:X2=-2; 0:X3=18446744073709551614; 0:X4=label:\"P0:here\"; [h]=-1; "
         "[p]=h; t={1,255,2}; t[1]=255;\nOk\n"},
        {"AArch64 untyped\n{ uint64_t x; 0:X0=0x500000007; 0:X1=x; }\nP0;\nSTR X0,[X1];\nlocations "
         "[x; 0:X0]",
         "0:X0=7; [x]=21474836487;\n"},
        {"AArch64 wide\n{ uint128_t q; 0:X0=q; 0:X1=5; 0:X2=1; }\nP0;\nSTP X1,X2,[X0];\nforall "
         "q=0x10000000000000005",
         "[q]=18446744073709551621;\nOk\n"},
        {"AArch64 spurious\n{ 0:X0=x; 0:X1=3 }\nP0;\nLDXR W2,[X0];\nSTXR W3,W1,[X0];\nlocations "
         "[x]\nexists 0:X3=1",
         "States 2\n0:X3=0; [x]=3;\n0:X3=1; [x]=0;\n"},
    };
    assert_outputs(cases, COUNT_OF(cases));
}

static void spellings_that_the_assembler_refuses_run(void **state) {
    (void)state;
    static const Case cases[] = {
        {"ARM bare\n{ 0:R1=x; %y=y; y=3; }\nP0;\nLDR R0,%y;\nADD R0,R0,#010;\nSTR R0,R1;\nexists "
         "(x=13)",
         "[x]=13;\nOk"},
        {"AArch64 names (* a (* nested *) comment *)\n\"about { this }\"\nCom=Rf "
         "Fr\nVariant=mixed\n"
         "{ %at=x; x=4; 0:X28=9 } // more\nP0;\nLDR W%v,[%at];\nLDRB X2,[%at,X9,SXTW];\nDMB;\n"
         "scopes: (sys (P0))\nforall (0:%v=4 /\\ 0:X2=4 /\\ 0:X28=9)\n<< show 0 >>",
         "Always"},
        {"AArch64 constants\n{ uint64_t 0:X0; }\nP0;\nMOV X0,#0x123456789a;\nB .+8;\nMOV "
         "W1,#0x12345;\nORR W1,W1,#5;\n"
         "AND W2,W1,#0;\nADD W3,W1,#70001;\nforall 0:X0=0x123456789a /\\ 0:X1=5 /\\ 0:X2=0 /\\ "
         "0:X3=70006",
         "Always"},
        {"AArch64 zero\n{}\nP0;\nSUB W0,WZR,#3;\nCMP XZR,#0;\nCSET W1,EQ;\nforall 0:X0=-3 /\\ "
         "0:X1=1",
         "Always"},
        {"AArch64 labels\n{}\nP0|P1;\nB LSL|BL x0;\nMOV W0,#1|B LSL;\nLSL:|x0: MOV "
         "W0,#2;\n|RET;\n|LSL:;\nforall 0:X0=0 /\\ 1:X0=2",
         "Always"},
        {"ARM thirty-two\n{ %x=x; x=3; }\nP0;\nLDR R0,[%x];\nMOV R1,#0x12345678;\nCMP R0,#3;\nBEQ "
         "over;\nMOV R1,#0;\nover: SUB R2,R0,#4;\n"
         "locations [0:R2]\nforall 0:R1=0x12345678",
         "0:R1=305419896; 0:R2=-1;\nOk\n"},
        {"\xef\xbb\xbf"
         "aarch64 pasted\r\n｛ 0:x0=x ｝\r\np0；\r\nmov\u00a0w1，#1；\r\nstr w1,[x0];\r\nFORALL "
         "（x=1）",
         "Always"},
    };
    assert_outputs(cases, COUNT_OF(cases));
}

static void a_bad_file_is_named_and_the_rest_run(void **state) {
    (void)state;
    static const Case cases[] = {
        {"", "case0.litmus:1: expected a litmus test for AArch64 or ARM, but the file ends"},
        {"X86 t\n{}", "case1.litmus:1: expected a litmus test for AArch64 or ARM, not 'X86'"},
        {"AArch64 t\n{}\nP0;\nNOP;\nFROB X1;\n",
         "case2.litmus:5: unsupported instruction 'FROB X1'"},
        {"AArch64 t\n{}\nP0|P1;\nNOP|NOP;\nNOP;\n", "case3.litmus:5: this row has too few columns"},
        {"AArch64 t\n{}\nP0;\nNOP\nNOP;\n", "case4.litmus:4: this row does not end with ';'"},
        {"AArch64 t\n{}\nP0;\nB outt;\nout:;\n",
         "case5.litmus:4: P0 has no label 'outt'; did you mean 'out'?"},
        {"AArch64 t\n{ 1:X0=1 }\nP0;\n", "case6.litmus:2: the test has no thread P1"},
        {"AArch64 t\n{ int t[2]={1} }\nP0;\n", "case7.litmus:2: t takes 2 values, not 1"},
        {"AArch64 t\nVariant=vmsa\n{}\nP0;\n",
         "case8.litmus:2: the variant 'vmsa' is not supported"},
        {"AArch64 t\n{}\nP0;\n.macro nop;\n", "case9.litmus:4: expected an instruction"},
        {"AArch64 t\n{}\nP0;\nexists (0:X0=1\n\n", "case10.litmus:4: expected ')'"},
        {"AArch64 t\n(* open\n{}\n", "case11.litmus:2: this comment never ends"},
        {"AArch64 t\n{}\nP0;\nexists fault(P0)", "case12.litmus:4: 'fault(' is not supported"},
        {"AArch64 t\n{}\nP0;\nNOP;\nLDR W0,[X1];\n", "case13.litmus:5: "},
        {"AArch64 t\n{}\nP0;\nMOVZ X0,nowhere;\n", "case14.litmus:"},
        {MAILBOX("STR", "LDR") LOST_LETTER, ""},
        {"AArch64 asleep\n{}\nP0;\nWFE;\n", "case16.litmus: warning: no execution ends"},
    };
    CommandResult result = run_cases(cases, COUNT_OF(cases));
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(result.err, cases[i].expected);
    assert_ptr_equal(strstr(result.out, "Test mailbox"), result.out);
    assert_lacks(result.out, "Test t ");
    assert_int_equal(result.status, 2);
    command_result_free(&result);
}

static void a_loop_is_followed_or_its_cut_is_said(void **state) {
    (void)state;
    static const Case retry = {"AArch64 retry\n{ 0:X0=n; 1:X0=n }\nP0|P1;\na: LDXR W1,[X0]|a: LDXR "
                               "W1,[X0];\nADD W1,W1,#1|ADD W1,W1,#1;\n"
                               "STXR W2,W1,[X0]|STXR W2,W1,[X0];\nCBNZ W2,a|CBNZ W2,a;\nforall n=2",
                               "States 1\n[n]=2;\nOk\n"};
    assert_outputs(&retry, 1);
    const char *path = scratch_write(
        "count.litmus",
        "AArch64 count\n{ 0:X0=go; 1:X0=go; 1:X1=1 }\nP0|P1;\na: ADD W2,W2,#1|STR W1,[X0];\n"
        "LDR W1,[X0]|;\nCBZ W1,a|;\nexists 0:X2=0");
    CommandResult result = RUN_EXMON("litmus", "--max-states", "300", path);
    assert_contains(result.out, "Loop No\n");
    assert_contains(result.err, "states may be missing");
    assert_int_equal(result.status, 3);
    command_result_free(&result);
}

static void check_fails_exactly_on_the_outcome_of_interest(void **state) {
    (void)state;
    static const struct {
        const char *text;
        int status;
    } cases[] = {
        {MAILBOX("STR", "LDR") LOST_LETTER, 1},
        {MAILBOX("STR", "LDR") "~" LOST_LETTER, 1},
        {MAILBOX("STLR", "LDAR") LOST_LETTER, 0},
        {MAILBOX("STLR", "LDAR") "forall 1:X0=7", 1},
        {MAILBOX("STLR", "LDAR") "filter 1:X2=1 forall 1:X0=[letter]", 0},
        {"AArch64 t\n{ int8_t 0:X0=255; uint8_t t[2]={1,-1} }\nP0;\nforall 0:X0=-1 /\\ t={1,-1} "
         "/\\ 0:X0<>1",
         0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        CommandResult result = RUN_EXMON("check", scratch_write("check.litmus", cases[i].text));
        require(result.status == cases[i].status, "case %zu: %s%s", i, result.out, result.err);
        command_result_free(&result);
    }
}

static void a_witness_replays_the_outcome(void **state) {
    (void)state;
    const char *path = scratch_write("mailbox.litmus", MAILBOX("STR", "LDR") LOST_LETTER);
    const char *witness = scratch_path("mailbox.script");
    CommandResult result = RUN_EXMON("check", path, "--witness", witness);
    command_result_free(&result);
    result = RUN_EXMON("run", path, "--script", witness);
    assert_string_equal(result.err, "");
    assert_contains(result.out, "`exists (1:X2=1 /\\ 1:X0=0)`: 1:w2 = 1, 1:w0 = 0.");
    assert_int_equal(result.status, 1);
    command_result_free(&result);
    result = RUN_EXMON("run", path, "-e", "until 0 :6; assert letter == 7 && flag == 0");
    assert_int_equal(result.status, 0);
    command_result_free(&result);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_layout_is_that_of_herd7),
        cmocka_unit_test(conditions_and_filters_are_judged),
        cmocka_unit_test(values_print_by_their_types),
        cmocka_unit_test(spellings_that_the_assembler_refuses_run),
        cmocka_unit_test(a_bad_file_is_named_and_the_rest_run),
        cmocka_unit_test(a_loop_is_followed_or_its_cut_is_said),
        cmocka_unit_test(check_fails_exactly_on_the_outcome_of_interest),
        cmocka_unit_test(a_witness_replays_the_outcome),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
