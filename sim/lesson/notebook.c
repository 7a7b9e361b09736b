#include "sim/lesson/notebook.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/base/input.h"
#include "sim/base/output.h"

enum { FINGERPRINT_DIGITS = 16, LOCK_TRIES = 500, LOCK_PAUSE_MICROSECONDS = 10000 };

static const char FIRST_WORDS[] = "exmon progress ";

/* The XDG specification has a relative path ignored. */
static bool add_state_path(const char *name, Text *path, Error *error) {
    const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
    if (state && *state == '/') {
        text_format(path, "%s/exmon/%s", state, name);
        return true;
    }
    const struct passwd *user = home && *home ? NULL : getpwuid(getuid());
    home = user ? user->pw_dir : home;
    if (!home || !*home) {
        error_set(error, "neither XDG_STATE_HOME nor HOME is set");
        return false;
    }
    text_format(path, "%s/.local/state/exmon/%s", home, name);
    return true;
}

static bool make_directories(const char *file, Error *error) {
    char *path = alloc_string(file);
    bool made = true;
    for (char *slash = strchr(path + 1, '/'); made && slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        made = mkdir(path, S_IRWXU) == 0 || errno == EEXIST ||
               error_set(error, "cannot make %s: %s", path, strerror(errno));
        *slash = '/';
    }
    free(path);
    return made;
}

static bool is_absent(const char *path) {
    return access(path, F_OK) != 0 && (errno == ENOENT || errno == ENOTDIR);
}

static bool refuse_damage(const char *path, unsigned line, Error *error) {
    error_set(error, "the file is damaged, and is left as it is; mend it or remove it");
    return error_locate(error, path, line);
}

static bool check_format(const char *path, const char *text, Error *error) {
    char *end = NULL;
    const long format =
        starts_with(text, FIRST_WORDS) ? strtol(text + strlen(FIRST_WORDS), &end, 10) : 0;
    if (format > NOTEBOOK_FORMAT)
        return error_set(error, "%s: a newer exmon wrote it, in format %ld, so it is left as it is",
                         path, format);
    return (format == NOTEBOOK_FORMAT && *end == '\n') || refuse_damage(path, 1, error);
}

static bool take_entries(Notebook *notebook, const char *path, const char *text, Error *error) {
    unsigned line = 2;
    for (const char *at = next_line(text); *at; at = next_line(at), line++) {
        const size_t length = strcspn(at, "\n");
        if (!length)
            continue;
        if (strspn(at, "0123456789abcdef") != FINGERPRINT_DIGITS || at[FINGERPRINT_DIGITS] != ' ' ||
            length == FINGERPRINT_DIGITS + 1)
            return refuse_damage(path, line, error);
        ARRAY_PUSH(notebook->done, alloc_substring(at, length));
    }
    return true;
}

static bool read_file(Notebook *notebook, const char *path, Error *error) {
    Text text = {0};
    const bool read = is_absent(path) || (input_read(path, &text, error) &&
                                          check_format(path, text_string(&text), error) &&
                                          take_entries(notebook, path, text_string(&text), error));
    text_free(&text);
    strings_sort_unique(&notebook->done);
    return read;
}

bool notebook_read(Notebook *notebook, Error *error) {
    Text path = {0};
    const bool read =
        add_state_path("progress", &path, error) && read_file(notebook, path.bytes, error);
    text_free(&path);
    return read;
}

void notebook_free(Notebook *notebook) {
    strings_free(&notebook->done);
}

bool notebook_can_save(Error *error) {
    Text path = {0};
    const bool can = add_state_path("progress", &path, error) &&
                     make_directories(path.bytes, error) && output_possible(path.bytes, error);
    text_free(&path);
    return can;
}

/* The file itself is replaced, so another one bears the lock. Returns its descriptor, or -1. */
static int lock_file(const char *path, Error *error) {
    Text name = {0};
    text_format(&name, "%s.lock", path);
    int lock = open(name.bytes, O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
    int failure = lock < 0 ? errno : EWOULDBLOCK;
    for (int tries = 0; failure == EWOULDBLOCK && tries < LOCK_TRIES; tries++) {
        usleep(tries ? LOCK_PAUSE_MICROSECONDS : 0);
        failure = flock(lock, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
    }
    if (failure) {
        error_set(error, "cannot lock %s: %s", name.bytes,
                  failure == EWOULDBLOCK ? "another exmon holds it" : strerror(failure));
        if (lock >= 0)
            close(lock);
        lock = -1;
    }
    text_free(&name);
    return lock;
}

static bool write_file(const Notebook *notebook, const char *path, Error *error) {
    Text text = {0};
    text_format(&text, "%s%d\n", FIRST_WORDS, NOTEBOOK_FORMAT);
    for (size_t index = 0; index < notebook->done.count; index++)
        text_format(&text, "%s\n", notebook->done.items[index]);
    const bool written = output_write(path, text.bytes, text.length, error);
    text_free(&text);
    return written;
}

static char *entry_of(const Lesson *lesson, const LessonPart *task) {
    Text entry = {0};
    text_format(&entry, "%016" PRIx64 " %s", task->fingerprint, lesson->name);
    return text_take(&entry);
}

bool notebook_mark(Notebook *notebook, const Lesson *lesson, const LessonPart *task, Error *error) {
    ARRAY_PUSH(notebook->done, entry_of(lesson, task));
    Text path = {0};
    const bool placed =
        add_state_path("progress", &path, error) && make_directories(path.bytes, error);
    const int lock = placed ? lock_file(path.bytes, error) : -1;
    const bool saved = lock >= 0 && read_file(notebook, path.bytes, error) &&
                       write_file(notebook, path.bytes, error);
    if (lock >= 0)
        close(lock);
    text_free(&path);
    return saved;
}

bool notebook_has(const Notebook *notebook, const Lesson *lesson, const LessonPart *task) {
    char *entry = entry_of(lesson, task);
    const bool has = lesson_is_task(task) && strings_contain(&notebook->done, entry);
    free(entry);
    return has;
}

size_t notebook_count(const Notebook *notebook, const Lesson *lesson) {
    size_t count = 0;
    for (size_t index = 0; index < lesson->parts.count; index++)
        count += notebook_has(notebook, lesson, &lesson->parts.items[index]);
    return count;
}

bool notebook_copy_path(const Lesson *lesson, const LessonPart *task, Text *path, Error *error) {
    if (!add_state_path("work/", path, error))
        return false;
    text_format(path, "%s-%08" PRIx32 "%s", lesson->name, (uint32_t)task->fingerprint,
                strrchr(lesson_program_of(lesson, task)->name, '.'));
    return true;
}

bool notebook_start_copy(const char *path, const Text *copy, Error *error) {
    return !is_absent(path) ||
           (make_directories(path, error) && output_write(path, copy->bytes, copy->length, error));
}

bool notebook_set_aside(const char *path, Text *new_path, Error *error) {
    unsigned number = 0;
    do {
        text_clear(new_path);
        text_format(new_path, "%s.%u", path, ++number);
    } while (access(new_path->bytes, F_OK) == 0);
    return rename(path, new_path->bytes) == 0 ||
           error_set(error, "cannot rename %s: %s", path, strerror(errno));
}
