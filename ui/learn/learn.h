/* The screens of `exmon learn`. */
#pragma once

#include "sim/check/check.h"
#include "sim/lesson/notebook.h"

typedef ARRAY(Lesson *) Lessons;

typedef struct {
    const Lessons *lessons; /* in order */
    int first;              /* the one to open at once; -1 for the list */
    CheckSettings limits;   /* of each search */
} LearnSettings;

/* Runs until the student quits. False if the terminal or a lesson's program could not be opened. */
bool learn_run(const LearnSettings *settings, Error *error);

/* Appends "done", "1 of 3" or "0 of 3". */
void learn_standing(const Notebook *notebook, const Lesson *lesson, Text *text);
