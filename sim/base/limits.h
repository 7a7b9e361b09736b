/* The limits that users can meet. docs/limits.md states them. */
#pragma once

enum {
    LIMIT_CORES = 16,
    LIMIT_THREADS = 64,
    LIMIT_STACK_BYTES = 256 * 1024,
    LIMIT_KEPT_WRITES = 1024, /* a load can go back at least this many writes */
};
