/* What a student keeps under XDG_STATE_HOME: the tasks that are done, and the edited copies. */
#pragma once

#include "sim/base/text.h"
#include "sim/lesson/lesson.h"

enum { NOTEBOOK_FORMAT = 1 };

/* All zeros has nothing done. */
typedef struct {
    Strings done; /* "FINGERPRINT LESSON", as in the file */
} Notebook;

/* Adds what the progress file holds. A missing file holds nothing; a damaged one is an error. */
bool notebook_read(Notebook *notebook, Error *error);
void notebook_free(Notebook *notebook);

/* Whether progress could be saved now. It makes the directory. */
bool notebook_can_save(Error *error);

/* Notes the task, and merges the notebook into the file. If that fails, the file is untouched. */
bool notebook_mark(Notebook *notebook, const Lesson *lesson, const LessonPart *task, Error *error);

bool notebook_has(const Notebook *notebook, const Lesson *lesson, const LessonPart *task);
size_t notebook_count(const Notebook *notebook, const Lesson *lesson);

/* Appends the path of the student's copy for a task. The copy need not exist. */
bool notebook_copy_path(const Lesson *lesson, const LessonPart *task, Text *path, Error *error);

/* Writes a copy, unless there is one. */
bool notebook_start_copy(const char *path, const Text *copy, Error *error);

/* Gives a copy a name that no file has, and appends that. */
bool notebook_set_aside(const char *path, Text *new_path, Error *error);
