/* Presenter mode, through the real screen. */
#include "tests/support/samples.h"
#include "tests/support/scratch.h"
#include "tests/support/screen.h"
#include "tests/support/testing.h"

static Screen *open_lecture(void) {
    const char *script = scratch_write("lecture.script", "say \"Core 0 starts.\"; 0 0\n"
                                                         "say \"Core 1 cuts in.\"; 1 1 1\n"
                                                         "say \"Core 0 is doomed.\"; 0\n"
                                                         "say \"It must retry.\"; 0\n");
    Screen *screen = SCREEN_OPEN(sample_add(2), "--script", script, "--present");
    screen_wait(screen, "Core 0 starts.");
    return screen;
}

static void a_clicker_moves_through_the_script_and_stops_at_its_end(void **state) {
    (void)state;
    Screen *screen = open_lecture();
    assert_lacks(screen_with_escapes(screen), "\033[2m");
    assert_contains(screen_press(screen, "PageDown Space Right Down", "step 4 of 7"),
                    "Core 1 cuts in.");
    assert_contains(screen_press(screen, "PageUp Left Up", "step 1 of 7"), "Core 0 starts.");
    assert_contains(screen_press(screen, "End PageDown Space", "end of the script"), "step 7");
    assert_contains(screen_press(screen, "p", "─ log"), "It must retry.");
    screen_quit(screen);
}

static void the_teacher_leaves_the_script_and_returns(void **state) {
    (void)state;
    Screen *screen = open_lecture();
    screen_press(screen, "Space Space", "Core 1 cuts in.");
    assert_lacks(screen_press(screen, "0 PageDown", "step 4"), "Core 1 cuts in.");
    screen_wait(screen, "Backspace to the script");
    assert_contains(screen_press(screen, "BSpace", "step 2 of 7"), "Core 1 cuts in.");
    screen_press(screen, "End", "It must retry.");
    screen_quit(screen);
}

static void autoplay_waits_at_a_hidden_result(void **state) {
    (void)state;
    Screen *screen = open_lecture();
    screen_press(screen, "h + + + + a", "Core 1 is about to run its store-exclusive.");
    const char *text = screen_press(screen, "a", "Core 0 is about to run its store-exclusive.");
    assert_contains(text, "step 5 of 7");
    assert_lacks(text, "playing");
    assert_lacks(text, "will fail");
    assert_lacks(text, "doomed");
    assert_contains(screen_press(screen, "a", "step 7"), "It must retry.");
    screen_press(screen, "Left", "failed: core 1 wrote counter");
    screen_quit(screen);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_clicker_moves_through_the_script_and_stops_at_its_end),
        cmocka_unit_test(the_teacher_leaves_the_script_and_returns),
        cmocka_unit_test(autoplay_waits_at_a_hidden_result),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
