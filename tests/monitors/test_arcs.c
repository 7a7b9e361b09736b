/* Every access in every state under every option, against the manual's rules put another way. */
#include "monitors/monitors.h"
#include "tests/support/testing.h"

enum { MARK = 0x1010, SIZE = 4, POLICIES = 24 };

static MonitorPolicy policy_number(unsigned number) {
    return (MonitorPolicy){GLOBAL_PER_CORE << number % 2 | MISMATCH_FAIL << number / 2 % 2 |
                               ERET_CLEARS << number / 4 % 2 | OWN_STORE_KEEP << number / 8,
                           64};
}

static const struct {
    uint64_t address;
    uint32_t size;
    bool inside, same;
} places[] = {
    {MARK, SIZE, true, true}, {MARK, 2, true, false},    {0x1000, 1, true, false},
    {0x103f, 1, true, false}, {0xfff, 2, true, false},   {0x103c, 8, true, false},
    {0xffc, 4, false, false}, {0x1040, 4, false, false},
};

static bool stays_exclusive(bool global, unsigned choices, MonitorAccessKind kind, bool inside) {
    switch (kind) {
    case ACCESS_LOAD_EXCLUSIVE: return true;
    case ACCESS_STORE:
        return (choices & OWN_STORE_KEEP) || (!inside && (global || (choices & OWN_STORE_GRANULE)));
    case ACCESS_EXCEPTION_RETURN: return global || (choices & ERET_KEEPS);
    case ACCESS_OTHER_STORE: return !global || !inside;
    case ACCESS_OTHER_LOAD_EXCLUSIVE: return !global || !inside || (choices & GLOBAL_PER_CORE);
    default: return false;
    }
}

static void check_access(bool global, MonitorPolicy policy, bool exclusive, MonitorAccessKind kind,
                         size_t place, bool *taken) {
    const MonitorTable *table = global ? &monitor_global_table : &monitor_local_table;
    const MonitorAccess access = {kind, places[place].address, places[place].size};
    Monitor monitor = exclusive ? (Monitor){MARK, SIZE, MONITOR_EXCLUSIVE} : (Monitor){0};
    const MonitorArc *arc = monitor_step(table, &monitor, policy, access);
    const ArcEffect effect = arc ? arc->effect : ARC_PLAIN;
    if (arc)
        taken[arc - table->arcs] = true;

    const bool marks = kind == ACCESS_LOAD_EXCLUSIVE;
    const bool stays =
        marks || (exclusive && stays_exclusive(global, policy.choices, kind, places[place].inside));
    assert_int_equal(monitor.state, stays ? MONITOR_EXCLUSIVE : MONITOR_OPEN);
    assert_int_equal(monitor.address, marks ? access.address : stays ? MARK : 0);
    assert_int_equal(effect == ARC_PASSES,
                     exclusive && kind == ACCESS_STORE_EXCLUSIVE &&
                         (places[place].same || (policy.choices & MISMATCH_PASS)));
    assert_int_equal(effect == ARC_SIGNALS, global && exclusive && !stays &&
                                                kind != ACCESS_STORE_EXCLUSIVE &&
                                                kind != ACCESS_CLREX);
}

static void check_table(bool global) {
    bool taken[64] = {false};
    for (unsigned policy = 0; policy < POLICIES; policy++)
        for (MonitorAccessKind kind = 0; kind <= ACCESS_OTHER_STORE; kind++)
            for (size_t place = 0; place < sizeof places / sizeof places[0]; place++) {
                check_access(global, policy_number(policy), false, kind, place, taken);
                check_access(global, policy_number(policy), true, kind, place, taken);
            }
    for (size_t arc = 0; arc < (global ? monitor_global_table : monitor_local_table).arc_count;
         arc++)
        assert_true(taken[arc]);
}

static void local_arcs_follow_the_manual(void **state) {
    (void)state;
    check_table(false);
}

static void global_arcs_follow_the_manual(void **state) {
    (void)state;
    check_table(true);
}

static void the_mark_covers_its_granules(void **state) {
    (void)state;
    const Monitor word = {0x1804, 4, MONITOR_EXCLUSIVE}, pair = {0x1800, 16, MONITOR_EXCLUSIVE};
    for (unsigned granule = 8; granule <= 2048; granule *= 2) {
        const MonitorPolicy policy = {.granule = granule};
        assert_true(monitor_covers(&word, policy, 0x1800 + granule - 1, 1));
        assert_false(monitor_covers(&word, policy, 0x1800 + granule, 1));
        assert_false(monitor_covers(&word, policy, 0x17ff, 1));
        assert_true(monitor_covers(&pair, policy, 0x180f, 1));
    }
    assert_false(monitor_covers(&word, (MonitorPolicy){0}, 0x1800, 4));
    assert_true(monitor_covers(&word, (MonitorPolicy){0}, 0x1807, 1));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(local_arcs_follow_the_manual),
        cmocka_unit_test(global_arcs_follow_the_manual),
        cmocka_unit_test(the_mark_covers_its_granules),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
