/* Recordings that a released version wrote must open whole in every later one. */
#include "tests/support/command.h"
#include "tests/support/testing.h"

#define FORMAT_1 "tests/script/format-1/"

static void format_1_still_replays(void **state) {
    (void)state;
    static const struct {
        const char *script, *told;
        int status;
    } recordings[] = {
        {FORMAT_1 "early.script", "1:w2 = 1, 1:w3 = 0", 1},
        {FORMAT_1 "older.script", "read the older data = 0", 1},
        {FORMAT_1 "livelock.script", "Livelock", 1},
        {FORMAT_1 "events.script", "Now thread 2 runs.", 0},
    };
    const char *program = FORMAT_1 "program.s";
    for (size_t index = 0; index < sizeof recordings / sizeof recordings[0]; index++) {
        CommandResult result = RUN_EXMON("run", program, "--script", recordings[index].script);
        assert_string_equal(result.err, "");
        assert_contains(result.out, recordings[index].told);
        assert_int_equal(result.status, recordings[index].status);
        command_result_free(&result);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(format_1_still_replays)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
