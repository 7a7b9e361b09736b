#include "tests/support/sessions.h"
#include "tests/support/testing.h"

static void test_the_same_action_keeps_the_future_and_another_drops_it(void **state) {
    (void)state;
    Player *player = player_new(TWO_ADDERS, NULL);
    Timeline *timeline = player->session->timeline;
    player_do(player, "0 0; say \"two\"; 1 1 1; say \"five\"; back 3; 1");
    assert_int_equal(timeline_length(timeline), 5);
    assert_string_equal(timeline_caption(timeline, 4)->text, "two");
    assert_string_equal(timeline_caption(timeline, 5)->text, "five");
    assert_null(timeline_caption(timeline, 1));
    player_refused(player, "read 0 @0");
    assert_int_equal(timeline_length(timeline), 5);
    player_do(player, "evict 0");
    assert_int_equal(timeline_length(timeline), 4);
    assert_int_equal(timeline_action(timeline, 4).kind, ACTION_EVICT);
    assert_string_equal(timeline_caption(timeline, 5)->text, "two");
    player_free(player);
}

static void test_a_clone_goes_its_own_way(void **state) {
    (void)state;
    Player *player = player_new(TWO_ADDERS, NULL);
    player_do(player, "0; irq 0; 1; say \"kept\"; back");
    Timeline *clone = timeline_clone(player->session->timeline);
    assert_true(machine_same_state(timeline_machine(clone), session_machine(player->session)));
    player_do(player, "goto 0; 1");
    assert_int_equal(timeline_position(clone), 2);
    assert_int_equal(timeline_length(clone), 3);
    assert_int_equal(timeline_action(clone, 2).kind, ACTION_IRQ);
    assert_string_equal(timeline_caption(clone, 3)->text, "kept");
    timeline_free(clone);
    player_free(player);
}

static bool note_write(const Step *step, void *context) {
    for (size_t index = 0; index < step->event_count; index++)
        if (step->events[index].kind == EVENT_WRITE)
            text_format(context, "%u ", (unsigned)step->machine->step);
    return true;
}

/* count_up stores on every fourth step, from the third. */
static void test_every_place_in_a_long_run_is_rebuilt(void **state) {
    (void)state;
    Player *player = player_new("//! core 0: count_up(&counter)\n" ADD_CODE, NULL);
    Timeline *timeline = player->session->timeline;
    player->session->listener.step = NULL;
    player_do(player, "step 0 60000");
    static const uint64_t places[] = {59999, 59998, 0, 16383, 16384, 16385, 42345, 42344, 60000, 3};
    for (size_t index = 0; index < COUNT_OF(places); index++) {
        timeline_seek(timeline, places[index]);
        assert_int_equal(player_position(player), places[index]);
        assert_int_equal(player_value(player, "counter"), (places[index] + 1) / 4);
    }
    Text writes = {0};
    timeline_replay(timeline, 59990, 70000, note_write, &writes);
    assert_string_equal(text_string(&writes), "59991 59995 59999 ");
    assert_int_equal(player_position(player), 3);
    text_free(&writes);

    /* No snapshot of the old future may serve the new one. */
    player_do(player, "goto 39000; goto 5000; irq 0; step 0 40000; goto 39001");
    assert_int_equal(player_value(player, "counter"), 39001 / 4);
    player_do(player, "goto 39003");
    assert_int_equal(player_value(player, "counter"), 39003 / 4);
    player_free(player);
}

static void test_snapshots_stay_within_their_budget(void **state) {
    (void)state;
    Player *player = player_new("//! core 0: fill(&buffer)\n//! set memory=sc\n"
                                "fill: mov x1, #8192\n"
                                "1: dc zva, x0\n add x0, x0, #64\n subs x1, x1, #1\n b.ne 1b\n"
                                "2: add x2, x2, #1\n b 2b\n"
                                ".data\n.balign 64\nbuffer: .fill 524288, 1, 1\n",
                                NULL);
    Timeline *timeline = player->session->timeline;
    const Action step = action_step(0);
    size_t before = 0;
    while (timeline_bytes(timeline) >= before) {
        before = timeline_bytes(timeline);
        assert_true(before < TIMELINE_SNAPSHOT_BYTES + 4 * timeline_length(timeline));
        assert_true(timeline_length(timeline) < 4000000);
        timeline_apply(timeline, &step, NULL);
    }
    timeline_seek(timeline, 1 + 4 * 8192 + 2 * 100000);
    assert_int_equal(player_value(player, "0:x2"), 100000);
    player_free(player);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_the_same_action_keeps_the_future_and_another_drops_it),
        cmocka_unit_test(test_a_clone_goes_its_own_way),
        cmocka_unit_test(test_every_place_in_a_long_run_is_rebuilt),
        cmocka_unit_test(test_snapshots_stay_within_their_budget),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
