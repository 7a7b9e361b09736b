#include <dirent.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/base/output.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"

static void assert_file(const char *path, const char *expected) {
    char *text = read_whole_file(path, NULL);
    assert_string_equal(text, expected);
    free(text);
}

static unsigned count_entries(const char *path) {
    DIR *directory = opendir(path);
    require(directory, "cannot open %s", path);
    unsigned count = 0;
    while (readdir(directory))
        count++;
    closedir(directory);
    return count - 2;
}

static void test_keeps_permissions_and_links(void **state) {
    (void)state;
    const char *file = scratch_write("kept/file", "old"), *link = scratch_path("kept/link");
    assert_int_equal(chmod(file, 0640), 0);
    assert_int_equal(symlink("file", link), 0);
    assert_true(output_write(link, "new", 3, NULL));
    assert_file(file, "new");
    struct stat status;
    assert_int_equal(lstat(link, &status), 0);
    assert_true(S_ISLNK(status.st_mode));
    assert_int_equal(stat(file, &status), 0);
    assert_int_equal(status.st_mode & 0777, 0640);
}

static void test_a_failed_write_leaves_the_old_file_alone(void **state) {
    (void)state;
    const char *file = scratch_write("full/file", "old");
    struct rlimit usual;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
    signal(SIGXFSZ, SIG_IGN);
    Error error;
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, usual.rlim_max});
    const bool written = output_write(file, "much too long", 13, &error);
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_false(written);
    assert_contains(error.message, "full/file");
    assert_file(file, "old");
    assert_int_equal(count_entries(scratch_path("full")), 1);
}

static void test_devices_and_bad_places(void **state) {
    (void)state;
    Error error;
    assert_true(output_write("/dev/null", "x", 1, &error));
    assert_false(output_write("/dev/full", "x", 1, &error));
    assert_contains(error.message, "No space");
    assert_false(output_possible(scratch_directory(), &error));
    assert_false(output_possible("no/such/directory/file", &error));
    assert_false(output_possible("", &error));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_keeps_permissions_and_links),
        cmocka_unit_test(test_a_failed_write_leaves_the_old_file_alone),
        cmocka_unit_test(test_devices_and_bad_places),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
