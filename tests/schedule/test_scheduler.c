#include "tests/support/sessions.h"
#include "tests/support/testing.h"

#define COUNTERS "//! core 0: count_up(&counter)\n//! core 1: count_up(&neighbour)\n" ADD_CODE

static void advance(Player *player, unsigned steps, Text *cores) {
    while (steps--) {
        assert_true(session_advance(player->session, NULL));
        text_format(cores, "%u", player->session->core);
    }
}

static void test_round_robin_gives_each_core_its_quantum(void **state) {
    (void)state;
    ScheduleSettings settings = scheduler_defaults();
    settings.quantum = 3;
    Player *player = player_new(TWO_RACERS, &settings);
    Text cores = {0};
    advance(player, 8, &cores);
    assert_string_equal(text_string(&cores), "00011101");
    assert_false(session_advance(player->session, &player->error));
    assert_contains(player->error.message, "every thread has returned");
    text_free(&cores);
    player_free(player);
}

static void test_random_follows_its_seed_and_weights(void **state) {
    (void)state;
    ScheduleSettings settings = scheduler_defaults();
    settings.kind = SCHEDULE_RANDOM;
    settings.weights[0] = 4;
    Player *player = player_new(COUNTERS, NULL);
    Text cores[3] = {{0}};
    for (unsigned run = 0; run < 3; run++) {
        settings.seed = run / 2;
        player_restart(player, &settings);
        advance(player, 2000, &cores[run]);
        assert_in_range(session_machine(player->session)->records[0].instructions, 1520, 1680);
    }
    assert_string_equal(cores[0].bytes, cores[1].bytes);
    assert_string_not_equal(cores[0].bytes, cores[2].bytes);
    for (unsigned run = 0; run < 3; run++)
        text_free(&cores[run]);
    player_free(player);
}

static unsigned lost_updates(Player *player, uint64_t depth) {
    ScheduleSettings settings = scheduler_defaults();
    settings.kind = SCHEDULE_PCT;
    settings.depth = depth;
    unsigned lost = 0;
    for (settings.seed = 0; settings.seed < 100; settings.seed++) {
        player_restart(player, &settings);
        player_do(player, "run");
        lost += player_value(player, "counter") == 1;
    }
    return lost;
}

static void test_pct_finds_a_race_only_at_its_depth(void **state) {
    (void)state;
    Player *player = player_new(TWO_RACERS, NULL);
    assert_int_equal(lost_updates(player, 1), 0);
    assert_in_range(lost_updates(player, 2), 10, 50);
    player_free(player);
}

static void test_every_scheduler_is_fair_to_those_who_wait(void **state) {
    (void)state;
    static const char *const programs[] = {
        "//! core 0: await(&counter)\n//! core 0: add_plainly(&counter)\n" ADD_CODE,
        "//! core 0: doze(&counter)\n//! core 0: add_plainly(&counter)\n" ADD_CODE,
        "//! core 0-2: await(&counter)\n//! core 3: add_plainly(&counter)\n" ADD_CODE,
    };
    for (size_t index = 0; index < COUNT_OF(programs); index++) {
        Player *player = player_new(programs[index], NULL);
        ScheduleSettings settings = scheduler_defaults();
        for (settings.seed = 0; settings.seed < 12; settings.seed++) {
            settings.kind = (ScheduleKind)(settings.seed % 3);
            player_restart(player, &settings);
            player->session->max_steps = 2000;
            player_do(player, "run");
            assert_int_equal(session_outcome(player->session).kind, OUTCOME_FINISHED);
        }
        player_free(player);
    }
}

static void test_an_injection_does_not_rescue_a_deadlock(void **state) {
    (void)state;
    ScheduleSettings settings = scheduler_defaults();
    Player *player = player_new("//! core 0: doze(&counter)\n" ADD_CODE, NULL);
    settings.irq_rate = 1;
    player_restart(player, &settings);
    player_do(player, "0; run");
    assert_int_equal(player_position(player), 1);
    assert_int_equal(session_outcome(player->session).kind, OUTCOME_DEADLOCK);
    player_free(player);
}

/* Either core can make the other's early store-exclusive impossible. */
static void test_early_stores_never_end_in_a_dead_end(void **state) {
    (void)state;
    Player *player =
        player_new("//! core 0-1: f(&counter, &neighbour)\nf: str w0, [x1]\n" ADD_CODE, NULL);
    ScheduleSettings settings = scheduler_defaults();
    settings.reorder_rate = 0.5;
    unsigned with_early_stores = 0;
    for (settings.seed = 0; settings.seed < 90; settings.seed++) {
        settings.kind = (ScheduleKind)(settings.seed % 3);
        player_restart(player, &settings);
        player_do(player, "run");
        assert_int_equal(session_outcome(player->session).kind, OUTCOME_FINISHED);
        with_early_stores += strstr(text_string(&player->steps), "visible early") != NULL;
    }
    assert_in_range(with_early_stores, 20, 90);
    player_free(player);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_round_robin_gives_each_core_its_quantum),
        cmocka_unit_test(test_random_follows_its_seed_and_weights),
        cmocka_unit_test(test_pct_finds_a_race_only_at_its_depth),
        cmocka_unit_test(test_every_scheduler_is_fair_to_those_who_wait),
        cmocka_unit_test(test_an_injection_does_not_rescue_a_deadlock),
        cmocka_unit_test(test_early_stores_never_end_in_a_dead_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
