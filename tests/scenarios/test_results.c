/* The particular results that the scenarios are there to show, beyond their verdicts. */
#include <stdio.h>

#include "sim/base/alloc.h"
#include "tests/support/runs.h"
#include "tests/support/testing.h"

#define UNDISTURBED "--irqs=0", "--switches=0", "--spurious=0"

static const char per_core[] = "--global=per-core", single_owner[] = "--global=single-owner";

/* In a script's run, the core makes so many store-exclusives, and one fails by `cause`, or none. */
typedef struct {
    const char *scenario, *script, *flag;
    unsigned core, attempts;
    const char *cause;
} Attempts;

static void expect_attempts(Attempts expected) {
    json_t *run = RUN_JSON(0, "run", expected.scenario, "--script", expected.script, expected.flag);
    const json_t *core = json_array_get(json_object_get(run, "cores"), expected.core);
    const json_t *failures = json_object_get(core, "failures");
    assert_int_equal(json_integer_value(json_object_get(core, "attempts")), expected.attempts);
    assert_int_equal(json_object_size(failures), expected.cause != NULL);
    if (expected.cause)
        assert_int_equal(json_integer_value(json_object_get(failures, expected.cause)), 1);
    json_decref(run);
}

static void test_case_1_fails_the_first_loader_under_both_settings(void **state) {
    (void)state;
    expect_attempts((Attempts){"atomic-add", "case1", per_core, 0, 2, "other-store"});
    expect_attempts((Attempts){"atomic-add", "case1", per_core, 1, 1, NULL});
    expect_attempts((Attempts){"atomic-add", "case1", single_owner, 0, 2, "other-load"});
    expect_attempts((Attempts){"atomic-add", "case1", single_owner, 1, 1, NULL});
}

static void test_case_2_has_a_winner_that_depends_on_the_setting(void **state) {
    (void)state;
    expect_attempts((Attempts){"atomic-add", "case2", per_core, 0, 1, NULL});
    expect_attempts((Attempts){"atomic-add", "case2", per_core, 1, 2, "other-store"});
    expect_attempts((Attempts){"atomic-add", "case2", single_owner, 0, 2, "other-load"});
    expect_attempts((Attempts){"atomic-add", "case2", single_owner, 1, 1, NULL});
}

static void test_case_3_fails_by_the_handlers_own_pair(void **state) {
    (void)state;
    const char *const flags[] = {per_core, single_owner, "--eret=keeps"};
    for (size_t index = 0; index < COUNT_OF(flags); index++)
        expect_attempts((Attempts){"atomic-add", "case3", flags[index], 0, 3, "store-exclusive"});
}

static void test_a_switch_or_a_migration_fails_the_pair(void **state) {
    (void)state;
    expect_attempts((Attempts){"context-switch", "default", per_core, 0, 2, "switch"});
    expect_attempts((Attempts){"context-switch-keeps-clrex", "default", per_core, 0, 2, "clrex"});
    expect_attempts((Attempts){"migration", "default", per_core, 1, 3, "migrated"});
}

static void test_a_newcomer_is_told_why_the_store_failed(void **state) {
    (void)state;
    EXPECT(0, "failed: core 1 wrote slot at step 7, with `stxr", "run", "cas", "--script", "cas");
}

static void test_padding_ends_the_retries(void **state) {
    (void)state;
    const char *const never_retries = "always 0:w2 == 0";
    EXPECT(1, never_retries, "check", "false-sharing", "-d", never_retries, UNDISTURBED);
    EXPECT(0, "holds", "check", "false-sharing-padded", "-d", never_retries, UNDISTURBED);
    EXPECT(1, never_retries, "check", "false-sharing-padded", "-d", never_retries, UNDISTURBED,
           "--granule=128");
}

static void test_single_stepping_goes_round_for_ever(void **state) {
    (void)state;
    EXPECT(0, "can repeat for ever", "run", "debugger", "--script", "default");
}

static void test_only_a_weak_cas_fails_spuriously(void **state) {
    (void)state;
    const char *const weak[] = {"cas-weak", "cas-weak-fixed", "cas-weak-c", "cas-weak-c-fixed"};
    for (size_t index = 0; index < COUNT_OF(weak); index++)
        EXPECT(0, "token = 1", "run", weak[index], "-e",
               "until 0 stlxr; evict 0; finish 0; assert done(0); print token");
    EXPECT(1, "token = 1", "check", "cas-weak-fixed", "-d", "final token == 0");
    EXPECT(0, "holds", "check", "cas-weak-fixed", "-d", "final token == 0", UNDISTURBED);
    EXPECT(0, "holds", "check", "cas", "-d", "final slot != 0");
}

/* Two instructions a core are the LDADD and the return, whatever disturbs them. */
static void test_ldadd_never_retries(void **state) {
    (void)state;
    const char *const scripts[] = {"0 0 1 1", "0 1 0 1", "1 0 0 1", "irq 0; 1 0; irq 1; 1 0"};
    for (size_t index = 0; index < COUNT_OF(scripts); index++)
        EXPECT(0, "Every thread has returned", "run", "lse-ldadd", "-e", scripts[index]);
    EXPECT(0, "holds", "check", "lse-ldadd", "-d", "always !local(0) && !local(1)");
}

static void test_the_unlock_alone_wakes_the_waiter(void **state) {
    (void)state;
    EXPECT(0, "holds", "check", "spinlock-wfe", UNDISTURBED);
    EXPECT(1, "asleep(1)", "check", "spinlock-wfe", "-d", "always !asleep(1)", UNDISTURBED);
}

/* The same reordering breaks the first scenario, and is forbidden in its twin. */
static void test_each_mend_forbids_its_reordering(void **state) {
    (void)state;
    static const char late_load[] = "finish 0; step 1 2; until 1 ldr; read 1 0; run",
                      early_flag[] = "until 0 str; early 0 flag=1; finish 1; run",
                      stale_counter[] = "finish 0; until 1 ldr; read 1 0; run",
                      early_unlock[] = "until 0 str; early 0 lock=0; finish 1; run",
                      both_miss[] = "finish 1; until 0 ldr; read 0 0; run",
                      late_load_32[] = "finish 0; until 1 beq; until 1 ldr; read 1 0; run";
    static const struct {
        const char *broken, *mended, *script;
    } twins[] = {
        {"message-passing", "message-passing-acq-rel", late_load},
        {"message-passing", "message-passing-acq-rel", early_flag},
        {"message-passing", "message-passing-dependency", late_load},
        {"message-passing", "message-passing-dependency", early_flag},
        {"mailbox-no-ishld", "mailbox", late_load},
        {"mailbox-no-ishst", "mailbox", "early 0 full=1; finish 1; run"},
        {"x86-lock", "x86-lock-barriers", stale_counter},
        {"x86-lock", "x86-lock-barriers", early_unlock},
        {"x86-lock-release-only", "x86-lock-acq-rel", stale_counter},
        {"x86-lock-acquire-only", "x86-lock-acq-rel", early_unlock},
        {"lock-then-load", "lock-then-load-dmb", both_miss},
        {"full-barrier-acq-rel", "full-barrier-dmb", both_miss},
        {"arm-message-passing", "arm-message-passing-dmb", late_load_32},
        {"arm-message-passing", "arm-message-passing-cp15", late_load_32},
        {"arm-message-passing", "kuser-barrier", late_load_32},
    };
    for (size_t index = 0; index < COUNT_OF(twins); index++) {
        EXPECT(1, "The property", "run", twins[index].broken, "-e", twins[index].script);
        EXPECT(2,
               strstr(twins[index].script, "early") ? "cannot become visible early"
                                                    : "cannot read that older value",
               "run", twins[index].mended, "-e", twins[index].script);
    }
}

static void test_each_barrier_of_the_waker_prevents_its_own_failure(void **state) {
    (void)state;
    static const char *const twins[][2] = {
        {"wake-up-no-full-barrier", "`final !0:w9 || 1:w9`"},
        {"wake-up-no-on-rq-barrier", "`final !woken || 0:w9`"},
        {"wake-up-no-on-cpu-barrier", "`always !(woken && on_cpu)`"},
        {"wake-up-no-acquire", "`final !woken || 1:w12 == 42`"},
    };
    for (size_t index = 0; index < COUNT_OF(twins); index++)
        EXPECT(1, twins[index][1], "run", twins[index][0], "--script", "default");
}

static void test_thumb_needs_the_clrex_too(void **state) {
    (void)state;
    EXPECT(1, "counter = 2", "check", "arm-context-switch", "-d", "arch thumb");
    EXPECT(0, "holds", "check", "arm-context-switch-clrex", "-d", "arch thumb");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_case_1_fails_the_first_loader_under_both_settings),
        cmocka_unit_test(test_case_2_has_a_winner_that_depends_on_the_setting),
        cmocka_unit_test(test_case_3_fails_by_the_handlers_own_pair),
        cmocka_unit_test(test_a_switch_or_a_migration_fails_the_pair),
        cmocka_unit_test(test_a_newcomer_is_told_why_the_store_failed),
        cmocka_unit_test(test_padding_ends_the_retries),
        cmocka_unit_test(test_single_stepping_goes_round_for_ever),
        cmocka_unit_test(test_only_a_weak_cas_fails_spuriously),
        cmocka_unit_test(test_ldadd_never_retries),
        cmocka_unit_test(test_the_unlock_alone_wakes_the_waiter),
        cmocka_unit_test(test_each_mend_forbids_its_reordering),
        cmocka_unit_test(test_each_barrier_of_the_waker_prevents_its_own_failure),
        cmocka_unit_test(test_thumb_needs_the_clrex_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
