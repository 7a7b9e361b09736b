/* The instructions that a run can reach, found by following branches, so that data is never listed
 * as code and no instruction set needs to be known. */
#pragma once

#include "sim/program/program.h"

/* What a function names: all its registers, and those that it ever names in their full width. */
typedef struct {
    RegisterSet used, wide;
    bool calls;
} Routine;

typedef struct {
    const Instruction *instruction;
    size_t routine;
} Surveyed;

/* All zeros but for the program is empty. */
typedef struct {
    const Program *program;
    ARRAY(Surveyed) code; /* by address */
    ARRAY(Routine) routines;
    ARRAY(bool) visited; /* by code_index */
} Survey;

void survey_free(Survey *survey);

/* The instruction's place in `code`. It and what follows from it are added if need be. */
size_t survey_find(Survey *survey, const Instruction *instruction);

Routine survey_routine(Survey *survey, const Instruction *instruction);
