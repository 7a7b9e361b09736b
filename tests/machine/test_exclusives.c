/* Each store-exclusive's verdict and its cause, and the faults and warnings around a pair. */
#include "tests/support/drive.h"

#define PAIR "ldxr w4, [x0]; stxr w5, w4, [x0]"
#define AROUND(middle) "ldxr w4, [x0];" middle "; stxr w5, w4, [x0]"
#define HANDLER(body) "//! irq 0: handler(&x)\nhandler:\n" body "\nret\n"
#define QUEUED(body) "//! core 0: third(&x)\nthird:\n" body "\nret\n"

/* After the moves, core 0 is about to execute a store-exclusive. */
static const struct {
    const char *first, *second, *rest, *moves;
    CauseKind cause;
    uint64_t step; /* of the cause */
} verdicts[] = {
    {PAIR, "", "", "0", CAUSE_NONE, 0},
    {"stxr w5, w4, [x0]", "", "", "", CAUSE_NEVER_MARKED, 0},
    {PAIR, "str wzr, [x0]", "", "01", CAUSE_OTHER_STORE, 2},
    {PAIR, "str wzr, [x0]", "", "10", CAUSE_NONE, 0},
    {PAIR, "strb wzr, [x0, #63]", "", "01", CAUSE_OTHER_STORE, 2},
    {PAIR, "strb wzr, [x0, #64]", "", "01", CAUSE_NONE, 0},
    {PAIR, "str wzr, [x1]", "//! set granule=16", "01", CAUSE_NONE, 0},
    {PAIR, "str wzr, [x2]", "//! set granule=2048", "01", CAUSE_OTHER_STORE, 2},
    {PAIR, "stur xzr, [x0, #-7]", "", "01", CAUSE_OTHER_STORE, 2},
    {PAIR, "stur xzr, [x0, #-8]", "", "01", CAUSE_NONE, 0},
    {PAIR, "stp xzr, xzr, [x0, #-8]", "", "01", CAUSE_OTHER_STORE, 2},
    {PAIR, "stur q0, [x0, #-8]", "//! set memory=sc", "01", CAUSE_OTHER_STORE, 2},
    {PAIR, "sub x0, x0, #48; st1 {v0.2d-v3.2d}, [x0]", "", "011", CAUSE_OTHER_STORE, 3},
    {PAIR, "dc zva, x1", "//! set granule=8", "01", CAUSE_OTHER_STORE, 2},
    {PAIR, "swp w4, w5, [x0]", "", "01", CAUSE_OTHER_STORE, 2},
    {PAIR, "cas w4, w5, [x0]", "", "01", CAUSE_OTHER_STORE, 2},
    {PAIR, "cas w0, w5, [x0]", "", "01", CAUSE_NONE, 0},
    {PAIR, "ldr w4, [x0]; prfm pstl1keep, [x0]; ldxr w4, [x0]; clrex; stxr w5, w4, [x0]", "",
     "011111", CAUSE_NONE, 0},
    {PAIR, PAIR, "", "011", CAUSE_OTHER_STORE, 3},
    {PAIR, PAIR, "//! set global=single-owner", "01", CAUSE_OTHER_LOAD, 2},
    {PAIR, PAIR, "//! region x non-shareable", "011", CAUSE_NONE, 0},
    {PAIR, "", "//! region x no-monitor", "0", CAUSE_NO_MONITOR, 0},
    {AROUND("str w4, [x0]"), "", "", "00", CAUSE_NONE, 0},
    {AROUND("str w4, [x1]"), "", "//! set own-store=granule", "00", CAUSE_OWN_STORE, 2},
    {AROUND("str w4, [x2]"), "", "//! set own-store=granule", "00", CAUSE_NONE, 0},
    {AROUND("str w4, [x2]"), "", "//! set own-store=any", "00", CAUSE_OWN_STORE, 2},
    {AROUND("clrex"), "", "", "00", CAUSE_CLREX, 2},
    {AROUND("stxr w5, w4, [x0]"), "", "", "00", CAUSE_STORE_EXCLUSIVE, 2},
    {AROUND("ldxr w4, [x2]"), "", "", "00", CAUSE_MISMATCH, 2},
    {"ldxrb w4, [x0]; stxr w5, w4, [x0]", "", "", "0", CAUSE_MISMATCH, 1},
    {"ldxrb w4, [x0]; stxr w5, w4, [x0]", "", "//! set mismatch=pass", "0", CAUSE_NONE, 0},
    {PAIR, "", "", "0e0", CAUSE_EVICTED, 2},
    {PAIR, "", "", "0i1e1", CAUSE_NONE, 0},
    {PAIR, "", "", "0i0", CAUSE_INTERRUPT_RETURN, 2},
    {PAIR, "", "//! set eret=keeps", "0i0", CAUSE_NONE, 0},
    {PAIR, "", HANDLER("nop"), "0i000", CAUSE_INTERRUPT_RETURN, 4},
    {PAIR, "", HANDLER("ldxr w4, [x0]\nstxr w5, w4, [x0]\neret"), "0i0000", CAUSE_STORE_EXCLUSIVE,
     4},
    {"msr daifset, #2;" PAIR, "", "", "00i0", CAUSE_NONE, 0},
    {"msr daifset, #2;" AROUND("msr daifclr, #2"), "", "", "00i00", CAUSE_INTERRUPT_RETURN, 4},
    {PAIR, "str wzr, [x0]", "", "01i0", CAUSE_OTHER_STORE, 2},
    {PAIR, "", QUEUED("str wzr, [x0]"), "0s000", CAUSE_SWITCH_RETURN, 2},
    {PAIR, "", "//! set eret=keeps\n" QUEUED("str wzr, [x0]"), "0s000", CAUSE_NONE, 0},
    {PAIR, "", "//! set eret=keeps\n//! on-switch 0: hook()\nhook: clrex\nret", "0s000",
     CAUSE_CLREX, 3},
};

static void the_monitors_decide(void **state) {
    (void)state;
    for (size_t index = 0; index < COUNT_OF(verdicts); index++) {
        Drive run = drive_open(verdicts[index].first, verdicts[index].second, verdicts[index].rest);
        drive(&run, verdicts[index].moves);
        Cause predicted;
        require(machine_predict(run.machine, 0, &predicted), "row %zu is at no store-exclusive",
                index);
        drive(&run, "0");
        const Cause cause = run.machine->records[0].attempt_result;
        require(cause.kind == verdicts[index].cause && cause.step == verdicts[index].step,
                "row %zu: cause %d at step %d", index, cause.kind, (int)cause.step);
        assert_int_equal(predicted.kind, cause.kind);
        assert_int_equal(drive_value(&run, "0:w5"), cause.kind != CAUSE_NONE);
        assert_int_equal(drive_value(&run, "local(0)"), 0);
        drive_close(&run);
    }
}

static void a_migrated_thread_leaves_its_mark_behind(void **state) {
    (void)state;
    Drive run = drive_open(PAIR, "", "//! set eret=keeps");
    drive(&run, "0");
    assert_int_equal(
        machine_apply(run.machine, &(Action){ACTION_SWITCH, .core = 1, .thread = 0}, NULL).kind,
        REFUSAL_NONE);
    drive(&run, "1");
    assert_int_equal(run.machine->records[1].attempt_result.kind, CAUSE_MIGRATED);
    assert_int_equal(run.machine->cores[0].thread, NO_THREAD);
    assert_int_equal(machine_next_thread(run.machine, 1), 1);
    drive_close(&run);
}

static const struct {
    const char *code, *moves;
    FaultKind fault;
} faults[] = {
    {"add x0, x0, #2; stxr w5, w4, [x0]", "00", FAULT_ALIGNMENT},
    {"add x0, x0, #8; ldxp x4, x5, [x0]", "00", FAULT_ALIGNMENT},
    {"ldr w4, [x7]", "0", FAULT_UNMAPPED},
    {"ldr w4, [sp, #64]", "0", FAULT_UNMAPPED},
    {"sub sp, sp, #0x41000; str w4, [sp]", "00", FAULT_STACK_OVERFLOW},
    {"adr x4, first; str w4, [x4]", "00", FAULT_READ_ONLY},
    {"br x0", "0", FAULT_NO_CODE},
    {"stxr w4, w4, [x0]", "0", FAULT_INSTRUCTION},
    {"eret", "0", FAULT_INSTRUCTION},
    {".inst 0", "0", FAULT_INSTRUCTION},
};

static void a_fault_stops_the_run(void **state) {
    (void)state;
    for (size_t index = 0; index < COUNT_OF(faults); index++) {
        Drive run = drive_open(faults[index].code, "", "");
        drive(&run, faults[index].moves);
        require(run.machine->cores[0].fault.kind == faults[index].fault, "row %zu: fault %d", index,
                run.machine->cores[0].fault.kind);
        assert_int_equal(outcome_of(run.machine).kind, OUTCOME_FAULT);
        const Action other = action_step(1);
        assert_int_equal(machine_apply(run.machine, &other, NULL).kind, REFUSAL_OVER);
        drive_close(&run);
    }
}

#define CHECKED(middle) AROUND(middle) "; cbnz w5, first"

static const struct {
    const char *code, *moves;
    Misuse misuse; /* MISUSE_KINDS for none */
} misuses[] = {
    {CHECKED("nop"), "000", MISUSE_KINDS},
    {"stxr w5, w4, [x0]", "0", MISUSE_KINDS},
    {CHECKED("ldr w6, [x2]"), "000", MISUSE_ACCESS},
    {CHECKED("prfm pstl1keep, [x0]"), "000", MISUSE_PREFETCH},
    {CHECKED("bl 1f; 1:"), "000", MISUSE_CALL},
    {CHECKED("isb"), "000", MISUSE_SYSTEM},
    {CHECKED("b 1f; .skip 128; 1:"), "000", MISUSE_DISTANCE},
    {CHECKED("mov x0, x1"), "000", MISUSE_MISMATCH},
    {AROUND("nop"), "000", MISUSE_IGNORED_STATUS},
    {"ldxr w4, [x1]; stxr w0, w4, [x1]", "00", MISUSE_KINDS},
};

static void misuse_is_warned_of(void **state) {
    (void)state;
    for (size_t index = 0; index < COUNT_OF(misuses); index++) {
        Drive run = drive_open(misuses[index].code, "", "");
        drive(&run, misuses[index].moves);
        require(drive_count(&run, EVENT_MISUSE) == (misuses[index].misuse != MISUSE_KINDS),
                "row %zu", index);
        for (size_t event = 0; event < run.events.count; event++)
            if (run.events.items[event].kind == EVENT_MISUSE)
                assert_int_equal(run.events.items[event].misuse, misuses[index].misuse);
        drive_close(&run);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_monitors_decide),
        cmocka_unit_test(a_migrated_thread_leaves_its_mark_behind),
        cmocka_unit_test(a_fault_stops_the_run),
        cmocka_unit_test(misuse_is_warned_of),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
