/* Fix it: judging a student's copy. Only what stands below its mark is the student's; the code
 * above it, the variables and every directive are taken from the lesson. */
#pragma once

#include "sim/lesson/exercise.h"

typedef enum {
    ATTEMPT_PASSES,
    ATTEMPT_UNUSABLE,   /* it does not load; see the error */
    ATTEMPT_FAILS,      /* the result has a witness */
    ATTEMPT_UNFINISHED, /* a search was cut short */
    ATTEMPT_MISSES,     /* no execution reaches what `failed` says must be possible */
} AttemptKind;

typedef struct {
    AttemptKind kind;
    const LessonCase *failed; /* NULL if it is the program's own set-up */
    /* Of the check that decided; of the program's own set-up if all passed. NULL if unusable. */
    Program *program;
    CheckResult result;
    bool head_changed; /* the student changed what is above the mark, to no effect */
} Attempt;

/* Appends the copy that a student starts from: the task as a comment, and then the program. */
void repair_fresh_copy(const Exercise *exercise, Text *copy);

/* The copy is as input_decode gives it. Call attempt_free in any case. */
void repair_judge(const Exercise *exercise, const char *copy, Attempt *attempt, Error *error);
void attempt_free(Attempt *attempt);

bool repair_validate(const Exercise *exercise, Text *finding, Error *error);
