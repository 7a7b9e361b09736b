#include "sim/load/toolchain/runtime.h"

#include <stddef.h>

#define EMBED(name, path)                                                                          \
    __asm__(".pushsection .rodata\n.globl " #name "\n" #name ":\n"                                 \
            ".incbin \"programs/runtime/" path "\"\n.byte 0\n.popsection")

EMBED(runtime_source, "runtime.c");

#define HEADERS(EACH)                                                                              \
    EACH(assert_h, "assert.h")                                                                     \
    EACH(errno_h, "errno.h")                                                                       \
    EACH(inttypes_h, "inttypes.h")                                                                 \
    EACH(pthread_h, "pthread.h")                                                                   \
    EACH(sched_h, "sched.h")                                                                       \
    EACH(stdio_h, "stdio.h")                                                                       \
    EACH(stdlib_h, "stdlib.h")                                                                     \
    EACH(string_h, "string.h")                                                                     \
    EACH(sys_types_h, "sys/types.h")                                                               \
    EACH(threads_h, "threads.h")                                                                   \
    EACH(time_h, "time.h")                                                                         \
    EACH(unistd_h, "unistd.h")

#define DEFINE(name, path)                                                                         \
    EMBED(runtime_##name, path);                                                                   \
    extern const char runtime_##name[];
#define ROW(name, path) {path, runtime_##name},

HEADERS(DEFINE)

const RuntimeHeader runtime_headers[] = {HEADERS(ROW){NULL, NULL}};
