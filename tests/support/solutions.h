/* Reference solutions to the bundled lessons. The product has none. */
#pragma once

enum { SOLUTION_MOST_TASKS = 4 };

/* For each task in order: "y" or "n"; the keys that break it; or the code below the mark. */
typedef struct {
    const char *lesson;
    const char *tasks[SOLUTION_MOST_TASKS + 1];
} Solution;

extern const Solution solutions[]; /* in the lessons' order; ends with a NULL lesson */
