/* A program's instructions, each decoded when it is first asked for. */
#pragma once

#include "sim/program/program.h"

typedef struct Code Code;

Code *code_new(void);
void code_free(Code *code);

/* NULL where nothing executable is mapped. The pointer lasts as long as the program. */
const Instruction *code_at(const Program *program, Position position);

/* Numbers the instructions that code_at has returned, from 0 without gaps. */
size_t code_index(const Instruction *instruction);
