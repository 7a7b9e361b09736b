/* The progress file. */
#include <sys/wait.h>
#include <unistd.h>

#include "sim/lesson/notebook.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"

static const Lesson lesson = {.name = "some"};

static bool mark(uint64_t fingerprint, Error *error) {
    const LessonPart task = {.kind = PART_BREAK, .fingerprint = fingerprint};
    Notebook notebook = {0};
    const bool saved = notebook_mark(&notebook, &lesson, &task, error);
    assert_true(notebook_has(&notebook, &lesson, &task));
    notebook_free(&notebook);
    return saved;
}

static void assert_file(const char *path, const char *expected) {
    char *text = read_whole_file(path, NULL);
    assert_string_equal(text, expected);
    free(text);
}

static void a_relative_state_home_gives_way_to_the_default(void **state) {
    (void)state;
    setenv("XDG_STATE_HOME", "relative", 1);
    setenv("HOME", scratch_path("home"), 1);
    assert_true(mark(0x2a, NULL));
    assert_true(mark(0x2a, NULL));
    assert_file(scratch_path("home/.local/state/exmon/progress"),
                "exmon progress 1\n000000000000002a some\n");
}

static void a_damaged_or_newer_file_is_left_as_it_is(void **state) {
    (void)state;
    static const char *const files[][2] = {
        {"exmon progress 2\nanything\n", "a newer exmon wrote it, in format 2"},
        {"exmon progress 1\n000000000000002a some\n00000", "progress:3: the file is damaged"},
        {"exmon progress 1x\n", "progress:1: the file is damaged"},
        {"", "progress:1: the file is damaged"},
    };
    setenv("XDG_STATE_HOME", scratch_path("odd"), 1);
    for (size_t index = 0; index < COUNT_OF(files); index++) {
        const char *path = scratch_write("odd/exmon/progress", files[index][0]);
        Error error;
        assert_false(mark(1, &error));
        assert_contains(error.message, files[index][1]);
        assert_file(path, files[index][0]);
    }
}

static void instances_that_save_at_once_lose_nothing(void **state) {
    (void)state;
    enum { INSTANCES = 4, EACH = 10 };
    setenv("XDG_STATE_HOME", scratch_path("shared"), 1);
    for (uint64_t instance = 0; instance < INSTANCES; instance++)
        if (fork() == 0) {
            for (uint64_t task = 0; task < EACH; task++)
                mark(instance * EACH + task, NULL);
            _exit(0);
        }
    while (wait(NULL) > 0)
        continue;
    Notebook notebook = {0};
    assert_true(notebook_read(&notebook, NULL));
    assert_int_equal(notebook.done.count, INSTANCES * EACH);
    notebook_free(&notebook);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_relative_state_home_gives_way_to_the_default),
        cmocka_unit_test(a_damaged_or_newer_file_is_left_as_it_is),
        cmocka_unit_test(instances_that_save_at_once_lose_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
