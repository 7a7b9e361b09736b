#include "tests/support/scratch.h"

#include "sim/base/alloc.h"
#include "sim/base/strings.h"
#include "sim/base/text.h"
#include "tests/support/testing.h"

#include <ftw.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static char *directory;
static pid_t owner;
static Strings paths;

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static void remove_everything(void) {
    if (getpid() == owner)
        nftw(directory, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    strings_free(&paths);
    free(directory);
}

const char *scratch_directory(void) {
    if (!directory) {
        char name[] = "/tmp/exmon-test-XXXXXX";
        require(mkdtemp(name), "cannot make a scratch directory");
        directory = alloc_string(name);
        owner = getpid();
        atexit(remove_everything);
    }
    return directory;
}

const char *scratch_path(const char *name) {
    Text text = {0};
    text_format(&text, "%s/%s", scratch_directory(), name);
    char *path = text_take(&text);
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    ARRAY_PUSH(paths, path);
    return path;
}

const char *scratch_write_bytes(const char *name, const void *bytes, size_t size) {
    const char *path = scratch_path(name);
    FILE *file = fopen(path, "wb");
    require(file, "cannot write %s", path);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
    return path;
}

const char *scratch_write(const char *name, const char *text) {
    return scratch_write_bytes(name, text, strlen(text));
}

char *read_whole_file(const char *path, size_t *size) {
    FILE *file = fopen(path, "rb");
    require(file, "cannot read %s", path);
    Text text = {0};
    char block[65536];
    for (size_t got; (got = fread(block, 1, sizeof block, file)) > 0;)
        text_add_bytes(&text, block, got);
    fclose(file);
    if (size)
        *size = text.length;
    return text_take(&text);
}
