#include "sim/load/toolchain/runtime.h"

#include <stddef.h>

#define EMBED(name, path)                                                                          \
    __asm__(".pushsection .rodata\n.globl " #name "\n" #name ":\n"                                 \
            ".incbin \"programs/runtime/" path "\"\n.byte 0\n.popsection")

EMBED(runtime_source, "runtime.c");
EMBED(runtime_assert, "assert.h");
EMBED(runtime_pthread, "pthread.h");
EMBED(runtime_stdio, "stdio.h");
EMBED(runtime_stdlib, "stdlib.h");
EMBED(runtime_string, "string.h");

extern const char runtime_assert[], runtime_pthread[], runtime_stdio[], runtime_stdlib[],
    runtime_string[];

const RuntimeHeader runtime_headers[] = {
    {"assert.h", runtime_assert}, {"pthread.h", runtime_pthread}, {"stdio.h", runtime_stdio},
    {"stdlib.h", runtime_stdlib}, {"string.h", runtime_string},   {NULL, NULL},
};
