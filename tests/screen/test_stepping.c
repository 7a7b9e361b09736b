/* Stepping, going back, the prompt and the panes, through the real screen. */
#include <sys/stat.h>

#include "tests/support/command.h"
#include "tests/support/samples.h"
#include "tests/support/scratch.h"
#include "tests/support/screen.h"
#include "tests/support/testing.h"

static void a_store_exclusive_fails_and_says_why(void **state) {
    (void)state;
    Screen *screen = screen_open_file(sample_add(2));
    const char *text = screen_press(screen, "0 0", "will succeed");
    assert_contains(text, "x0 &counter  w1 1  w2 0");
    assert_contains(text, "global  Exclusive  on counter");
    assert_contains(text, "marked by core 0");

    text = screen_press(screen, "1 1 1", "will fail");
    assert_contains(text, "local   Exclusive  on counter");
    assert_contains(text, "global  Open  by core 1's write");
    assert_contains(text, "event ●");
    assert_contains(text, "counter = 1");
    assert_contains(text, "opened core 0's global");

    screen_press(screen, "Tab w", "will fail: core 1 wrote counter at step 5");
    screen_press(screen, "0 0 w", "failed: core 1 wrote counter at step 5");
    screen_press(screen, "c", "no property was broken: counter = 2");
    screen_quit(screen);
}

static void a_different_step_starts_a_new_future(void **state) {
    (void)state;
    Screen *screen = screen_open_file(sample_add(2));
    screen_press(screen, "0 0 0 u Left", "step 1 of 3");
    screen_press(screen, "Right", "step 2 of 3");
    assert_lacks(screen_press(screen, "1", "step 3"), "of 3");
    screen_press(screen, "Right", "no step to redo");
    screen_press(screen, "Home", "step 0 of 3");
    screen_press(screen, "5", "Core 5 does not exist.");
    screen_quit(screen);
}

static void the_prompt_completes_recalls_and_stops_runs(void **state) {
    (void)state;
    Screen *screen = screen_open_file(sample_add(2));
    screen_press(screen, ": w Tab", "watch  why");
    screen_press(screen, "a Tab c o Tab", ":watch counter");
    screen_press(screen, "Enter c", "changed it from 0 to 1");
    screen_command(screen, "prnt counter");
    screen_wait(screen, "print");
    screen_press(screen, ": Up Up", ":watch counter");
    screen_press(screen, "C-u", "\n:\n");
    screen_type(screen, "delete; goto 0\r");
    screen_press(screen, "0 0 b g", "●   stxr");
    screen_press(screen, "c", "core 0 is at line 7 after step");
    assert_lacks(screen_press(screen, "b g", "step 0"), "●   stxr");
    screen_quit(screen);
}

static void a_saved_run_replays_and_replaces_no_file_unasked(void **state) {
    (void)state;
    const char *old = scratch_write("add.script", "# precious\n");
    Screen *screen = screen_open_file(sample_add(2));
    screen_press(screen, "0 1 1 1 0 0 S Enter", "add.script exists");
    char *text = read_whole_file(old, NULL);
    assert_string_equal(text, "# precious\n");
    free(text);
    screen_press(screen, "Enter", "Saved 6 steps");
    screen_press(screen, "g 1 S C-u o n e Enter", "Saved 1 step in one");
    screen_quit(screen);

    CommandResult result = RUN_EXMON("run", sample_add(2), "--script", old);
    assert_contains(result.out, "failed: core 1 wrote counter at step 4");
    command_result_free(&result);
}

static void an_edited_file_is_reloaded(void **state) {
    (void)state;
    const char *editor = scratch_write("my editor", "#!/bin/sh\nsed -i \"s/#1/#$1/\" \"$2\"\n");
    chmod(editor, 0700);
    Screen *screen = SCREEN_START(
        ((ScreenSetting){.environment = (const char *const[]){"EDITOR='./my editor' 9", NULL}}),
        sample_add(2));
    screen_wait(screen, "q quit");
    const char *text = screen_press(screen, "0 0 0 E", "Reloaded add.s");
    assert_contains(text, "w1, w1, #9");
    assert_contains(text, "step 0 of 3");
    screen_press(screen, "End", "counter = 9");

    scratch_write("add.s", "//! core 0: add_one()\nadd_one: frobnicate\n");
    assert_contains(screen_press(screen, "R", "frobnicate"), "counter = 9");
    screen_quit(screen);
}

static void handlers_threads_and_sleep_are_shown(void **state) {
    (void)state;
    Screen *screen = screen_open_file(sample_threads());
    assert_contains(screen_press(screen, "1 1 1", "asleep"), "queued: 1");
    screen_press(screen, "w", "Core 1 is asleep in WFE");
    screen_press(screen, "0 i", "in handler tick");
    screen_press(screen, "f", "will fail");
    screen_press(screen, "s", "in switch hook");
    assert_contains(screen_press(screen, "f", "thread 1 second"), "queued: 0");
    screen_press(screen, "0 0", "woke core 1");
    const char *text = screen_press(screen, "t", "─ timeline");
    assert_contains(text, "zzz");
    assert_contains(text, "↑ woken");
    screen_press(screen, "1 e", "local   Open  by an eviction");
    screen_quit(screen);
}

/* Whether reverse video is switched on among the escapes just before the text. */
static bool is_reversed(const char *screen, const char *text) {
    const char *end = strstr(screen, text), *start = end;
    require(end, "\"%s\" is missing", text);
    while (start > screen && start[-1] != ' ')
        start--;
    return memmem(start, (size_t)(end - start), "7m", 2);
}

static void the_diagrams_light_the_state_and_the_arc(void **state) {
    (void)state;
    Screen *screen = SCREEN_OPEN(sample_add(2), "--own-store=any");
    screen_wait(screen, "own-store=any");
    const char *text = screen_press(screen, "0 1 1 1 Tab m", "global monitor of core 0");
    assert_contains(text, "● Exclusive");
    assert_contains(text, "● Open");
    assert_contains(text, "┃");
    assert_contains(text, "*own-store=any");
    assert_contains(text, "*eret=clears");
    assert_contains(text, "*global=per-core");

    assert_true(is_reversed(screen_with_escapes(screen), "other's Store(marked)"));
    assert_false(is_reversed(screen_with_escapes(screen), "Eviction"));
    screen_quit(screen);
}

static void the_timeline_moves_by_keys_and_by_mouse(void **state) {
    (void)state;
    Screen *screen = screen_open_file(sample_add(2));
    const char *text = screen_press(screen, "0 0 1 1 1 0 0 t", "─ timeline");
    assert_contains(text, "core 0    L━·━━━━━! ✗ ·");
    assert_contains(text, "core 1        L━·━✓");
    int x, y;
    screen_find(screen, "L━·━✓", &x, &y);
    screen_click(screen, x, y);
    screen_wait(screen, "step 3 of 7");
    screen_press(screen, "]", "step 5 of 7");
    screen_press(screen, "] [ [", "step 0 of 7");
    screen_quit(screen);
}

static void many_cores_can_all_be_stepped(void **state) {
    (void)state;
    Screen *screen = screen_open_file(sample_add(8));
    assert_contains(screen_press(screen, "7 7 0 0", "marked by cores 0, 7"), " 7 stxr");
    screen_quit(screen);

    screen = screen_open_file(sample_add(16));
    const char *text = screen_press(screen, "BTab Enter Enter", "marked by core 15");
    assert_contains(text, "15 stxr");
    screen_command(screen, "step 10 3");
    assert_contains(screen_wait(screen, "counter = 1"), "will fail");
    screen_quit(screen);
}

static void c_is_stepped_by_lines_and_by_instructions(void **state) {
    (void)state;
    Screen *screen = screen_open_file(sample_c());
    assert_contains(screen_wait(screen, "__atomic_fetch_add"), "tally.misses = 0");
    screen_press(screen, "0", "step 1");
    screen_command(screen, "until 0 ldaxr");
    assert_contains(screen_press(screen, "n", "tally.hits   = 1"), "tally.misses = -5;");
    assert_lacks(screen_press(screen, "f d", "tally.misses = -5 "), "-5;");
    screen_quit(screen);
}

static void thumb_code_shows_its_own_registers(void **state) {
    (void)state;
    Screen *screen = screen_open_file(scratch_write("thumb.s", "//! arch thumb\n"
                                                               "//! core 0: f(&word)\n"
                                                               "f:  ldrex r1, [r0]  @ take it\n"
                                                               "    cmp r1, #3\n"
                                                               "    it eq\n"
                                                               "    strexeq r2, r1, [r0]\n"
                                                               "    bx lr\n"
                                                               "    .data\n"
                                                               "word: .word 3\n"));
    assert_contains(screen_press(screen, "0 0 0", "will succeed"),
                    "r0 &word  r1 3  r2 0  flags -ZC-");
    const char *text = screen_press(screen, "r", "─ registers");
    assert_contains(text, "lr ");
    assert_lacks(text, "x0");
    screen_quit(screen);
}

static void the_picker_and_the_help_open(void **state) {
    (void)state;
    Screen *screen = screen_start((ScreenSetting){0}, (const char *const[]){NULL});
    screen_wait(screen, "Choose a scenario");
    screen_type(screen, "atomic-add\r");
    assert_contains(screen_wait(screen, "q quit"), "step 0 of");
    screen_press(screen, "?", "step that core by one instruction");
    screen_press(screen, "End", "early CORE VAR=VALUE");
    screen_press(screen, "q O", "▶ atomic-add");
    screen_press(screen, "Escape", "q quit");
    screen_quit(screen);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_store_exclusive_fails_and_says_why),
        cmocka_unit_test(a_different_step_starts_a_new_future),
        cmocka_unit_test(the_prompt_completes_recalls_and_stops_runs),
        cmocka_unit_test(a_saved_run_replays_and_replaces_no_file_unasked),
        cmocka_unit_test(an_edited_file_is_reloaded),
        cmocka_unit_test(handlers_threads_and_sleep_are_shown),
        cmocka_unit_test(the_diagrams_light_the_state_and_the_arc),
        cmocka_unit_test(the_timeline_moves_by_keys_and_by_mouse),
        cmocka_unit_test(many_cores_can_all_be_stepped),
        cmocka_unit_test(c_is_stepped_by_lines_and_by_instructions),
        cmocka_unit_test(thumb_code_shows_its_own_registers),
        cmocka_unit_test(the_picker_and_the_help_open),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
