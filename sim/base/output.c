#include "sim/base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/base/text.h"

enum { LINK_LIMIT = 40 };

static bool fail(const char *path, int cause, Error *error) {
    return error_set(error, "cannot write %s: %s", path, strerror(cause));
}

/* The functions below return 0 or an errno. */
static int write_all(int file, const char *bytes, size_t length) {
    while (length) {
        const ssize_t written = write(file, bytes, length);
        if (written < 0 && errno != EINTR)
            return errno;
        if (written > 0) {
            bytes += written;
            length -= (size_t)written;
        }
    }
    return 0;
}

static int close_after(int file, int cause) {
    return close(file) != 0 && !cause ? errno : cause;
}

static void keep_directory(Text *path) {
    const char *slash = strrchr(text_string(path), '/');
    path->length = slash ? (size_t)(slash + 1 - path->bytes) : 0;
    text_add(path, "");
}

/* Unlike realpath, this also follows a link to a file that does not exist yet. */
static void follow_links(const char *path, Text *target) {
    text_add(target, path);
    char link[PATH_MAX];
    for (unsigned count = 0; count < LINK_LIMIT; count++) {
        const ssize_t length = readlink(text_string(target), link, sizeof link);
        if (length <= 0)
            return;
        if (link[0] == '/')
            text_clear(target);
        keep_directory(target);
        text_add_bytes(target, link, (size_t)length);
    }
}

/* /dev/stdout may lead to a regular file, which must not be replaced under our own output. */
static int standard_stream_of(const struct stat *status) {
    for (int stream = STDOUT_FILENO; stream <= STDERR_FILENO; stream++) {
        struct stat other;
        if (fstat(stream, &other) == 0 && other.st_dev == status->st_dev &&
            other.st_ino == status->st_ino)
            return stream;
    }
    return -1;
}

static int write_directly(const char *path, int stream, const void *bytes, size_t length) {
    const int file = stream >= 0 ? dup(stream) : open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    return file < 0 ? errno : close_after(file, write_all(file, bytes, length));
}

static int fill(int file, mode_t mode, const void *bytes, size_t length) {
    (void)fchmod(file, mode); /* some file systems have no permissions */
    const int cause = write_all(file, bytes, length);
    return close_after(file, !cause && fsync(file) != 0 && errno != EINVAL ? errno : cause);
}

static int replace(const char *path, mode_t mode, const void *bytes, size_t length) {
    Text target = {0}, temporary = {0};
    follow_links(path, &target);
    text_add(&temporary, text_string(&target));
    keep_directory(&temporary);
    text_add(&temporary, ".exmon-XXXXXX");

    const int file = mkostemp(temporary.bytes, O_CLOEXEC);
    int cause = file < 0 ? errno : fill(file, mode, bytes, length);
    if (!cause && rename(temporary.bytes, target.bytes) != 0)
        cause = errno;
    if (cause && file >= 0)
        unlink(temporary.bytes);
    text_free(&target);
    text_free(&temporary);
    return cause;
}

static mode_t new_file_mode(void) {
    const mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

static int directory_obstacle(const char *path) {
    Text directory = {0};
    follow_links(path, &directory);
    keep_directory(&directory);
    text_add(&directory, ".");
    const int cause = access(directory.bytes, W_OK | X_OK) == 0 ? 0 : errno;
    text_free(&directory);
    return cause;
}

static int obstacle(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0)
        return errno == ENOENT && *path ? directory_obstacle(path) : errno;
    if (standard_stream_of(&status) >= 0)
        return 0;
    if (S_ISDIR(status.st_mode))
        return EISDIR;
    if (access(path, W_OK) != 0)
        return errno;
    return S_ISREG(status.st_mode) ? directory_obstacle(path) : 0;
}

bool output_possible(const char *path, Error *error) {
    const int cause = obstacle(path);
    return !cause || fail(path, cause, error);
}

bool output_write(const char *path, const void *bytes, size_t length, Error *error) {
    if (!output_possible(path, error))
        return false;
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    const int stream = exists ? standard_stream_of(&status) : -1;
    const int cause =
        stream >= 0 || (exists && !S_ISREG(status.st_mode))
            ? write_directly(path, stream, bytes, length)
            : replace(path, exists ? status.st_mode & 0777 : new_file_mode(), bytes, length);
    return !cause || fail(path, cause, error);
}
