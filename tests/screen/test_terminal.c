/* The view on terminals of every kind, and leaving them as they were. */
#include <signal.h>
#include <unistd.h>

#include "sim/base/alloc.h"
#include "tests/support/samples.h"
#include "tests/support/scratch.h"
#include "tests/support/screen.h"
#include "tests/support/testing.h"

static Screen *open_add(ScreenSetting setting) {
    Screen *screen = SCREEN_START(setting, sample_add(2));
    screen_wait(screen, "q quit");
    return screen;
}

static void ctrl_c_closes_the_prompt_and_then_quits(void **state) {
    (void)state;
    Screen *screen = open_add((ScreenSetting){0});
    assert_string_equal(screen_query(screen, "#{alternate_on} #{cursor_flag}"), "1 0");
    screen_type(screen, ":pri");
    screen_wait(screen, ":pri");
    screen_keys(screen, "C-c");
    screen_wait(screen, "q quit");
    screen_keys(screen, "C-c");
    assert_int_equal(screen_wait_end(screen), 0);
    screen_close(screen);
}

static void ctrl_z_lends_the_terminal_to_the_shell(void **state) {
    (void)state;
    Screen *screen = open_add((ScreenSetting){0});
    screen_keys(screen, "0");
    screen_wait(screen, "step 1");
    screen_keys(screen, "C-z");
    assert_int_equal(screen_wait_end(screen), 128 + SIGTSTP);
    screen_keys(screen, "Enter");
    screen_wait(screen, "step 1");
    screen_keys(screen, "Left");
    screen_wait(screen, "step 0 of 1");
    screen_quit(screen);
}

static void signals_restore_the_terminal(void **state) {
    (void)state;
    static const int signals[] = {SIGTERM, SIGHUP};
    for (size_t index = 0; index < COUNT_OF(signals); index++) {
        Screen *screen = SCREEN_OPEN(sample_endless());
        screen_wait(screen, "q quit");
        if (index) {
            screen_keys(screen, "/");
            screen_wait(screen, "any key stops");
        }
        kill(screen_pid(screen), signals[index]);
        assert_int_equal(screen_wait_end(screen), 128 + signals[index]);
        screen_close(screen);
    }
}

/* An orphan may stay a zombie where nothing reaps it. */
static bool is_running(pid_t pid) {
    return !strchr("XZ", screen_process_state(pid));
}

static void losing_the_terminal_ends_the_program(void **state) {
    (void)state;
    enum { TRIES = 30000 };
    /* With the signal blocked, only the input can tell. */
    Screen *screen =
        open_add((ScreenSetting){.environment = (const char *const[]){"--block-signal=HUP", NULL}});
    const pid_t pid = screen_pid(screen);
    screen_close(screen);
    for (int try = 0; try < TRIES && is_running(pid); try++)
        usleep(1000);
    const bool running = is_running(pid);
    if (running)
        kill(pid, SIGKILL);
    assert_false(running);
}

static void the_layout_follows_the_size(void **state) {
    (void)state;
    Screen *screen = open_add((ScreenSetting){0});
    assert_lacks(screen_wait(screen, "core 1"), "local monitor");
    screen_resize(screen, 160, 48);
    const char *text = screen_wait(screen, "local monitor of core 0");
    assert_contains(text, "─ timeline");
    assert_contains(text, "─ log");
    screen_resize(screen, 40, 10);
    assert_contains(screen_wait(screen, "too small"), "40x10");
    screen_resize(screen, 60, 16);
    assert_contains(screen_wait(screen, "q quit"), "ldxr");
    screen_quit(screen);
}

static bool has_colour(const char *text) {
    return strstr(text, "\033[32m") || strstr(text, "\033[36m");
}

static void no_color_leaves_only_attributes(void **state) {
    (void)state;
    Screen *screen = open_add((ScreenSetting){0});
    assert_true(has_colour(screen_with_escapes(screen)));
    screen_quit(screen);

    screen = open_add((ScreenSetting){.environment = (const char *const[]){"NO_COLOR=1", NULL}});
    screen_keys(screen, "0 0");
    screen_wait(screen, "will succeed");
    const char *text = screen_with_escapes(screen);
    assert_false(has_colour(text));
    assert_contains(text, "\033[7m");
    screen_quit(screen);
}

static void the_c_locale_gets_ascii(void **state) {
    (void)state;
    Screen *screen = open_add((ScreenSetting){160, 48, (const char *const[]){"LC_ALL=C", NULL}});
    screen_keys(screen, "0 0 1 1 1 0");
    const char *text = screen_wait(screen, "step 6");
    assert_contains(text, ">   cbnz");
    for (const char *byte = text; *byte; byte++)
        assert_true((unsigned char)*byte < 0x80 && (*byte != '?' || byte[2] == 'h'));
    screen_quit(screen);
}

static void wide_characters_keep_the_columns_straight(void **state) {
    (void)state;
    Screen *screen = SCREEN_START(
        (ScreenSetting){.width = 120},
        scratch_write("wide.s", "//! title 自旋锁\n"
                                "//! core 0-1: f()\n"
                                "f:  nop // 读取计数器并且标记这个地址以便稍后独占写入\n"
                                "    ret\n"));
    assert_contains(screen_wait(screen, "// 读取计数器"), "自旋锁");
    int corner, edge, row;
    screen_find(screen, "╮╭", &corner, &row);
    screen_find(screen, "││ ", &edge, &row);
    assert_int_equal(corner, edge);
    screen_find(screen, "││ 3▶", &edge, &row);
    assert_int_equal(corner, edge);
    screen_quit(screen);
}

static void escapes_in_a_file_stay_text(void **state) {
    (void)state;
    const char *path = scratch_write("odd.s", "//! title one\033]2;changed\atwo\n"
                                              "//! core 0: f()\n"
                                              "f:  ret // three\033[2Jfour\n");
    Screen *screen = SCREEN_OPEN(path, "--script",
                                 scratch_write("odd.script", "say \"five\033[?1049lsix\"\n0\n"));
    const char *text = screen_wait(screen, "q quit");
    assert_contains(text, "]2;changed");
    assert_contains(text, "[2Jfour");
    assert_contains(text, "[?1049lsix");
    assert_lacks(screen_query(screen, "#{pane_title}"), "changed");
    screen_quit(screen);
}

static void a_bad_file_is_reported_on_a_plain_terminal(void **state) {
    (void)state;
    Screen *screen = SCREEN_OPEN(scratch_write("bad.s", "//! core 0: f()\nf: frobnicate\n"));
    assert_int_equal(screen_wait_end(screen), 2);
    screen_wait(screen, "frobnicate");
    screen_close(screen);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ctrl_c_closes_the_prompt_and_then_quits),
        cmocka_unit_test(ctrl_z_lends_the_terminal_to_the_shell),
        cmocka_unit_test(signals_restore_the_terminal),
        cmocka_unit_test(losing_the_terminal_ends_the_program),
        cmocka_unit_test(the_layout_follows_the_size),
        cmocka_unit_test(no_color_leaves_only_attributes),
        cmocka_unit_test(the_c_locale_gets_ascii),
        cmocka_unit_test(wide_characters_keep_the_columns_straight),
        cmocka_unit_test(escapes_in_a_file_stay_text),
        cmocka_unit_test(a_bad_file_is_reported_on_a_plain_terminal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
