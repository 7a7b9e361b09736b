/* What the loader's tests share. */
#pragma once

#include "sim/load/load.h"
#include "sim/program/debug.h"
#include "tests/support/programs.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"

/* A list of borrowed strings for a request. */
#define WORDS(...)                                                                                 \
    { (const char *[]){__VA_ARGS__}, COUNT_OF(((const char *[]){__VA_ARGS__})), 0 }

#define LOAD(...) program_from_request(&(LoadRequest){.skip_engine = true, __VA_ARGS__})
#define REFUSAL(...) refusal_of(&(LoadRequest){.skip_engine = true, __VA_ARGS__})

/* The message with which the request fails. It lasts until the next call. */
static inline const char *refusal_of(const LoadRequest *request) {
    static Error error;
    require(!load_program(request, &error), "this loaded: %s",
            request->text ? request->text : request->scenario);
    assert_lacks(error.message, "exmon-input");
    assert_lacks(error.message, "exmon-work");
    return error.message;
}

static inline const Symbol *symbol_of(const Program *program, const char *name) {
    const Symbol *symbol = program_symbol(program, name);
    require(symbol, "no symbol %s", name);
    return symbol;
}

static inline uint64_t initial_value(const Program *program, uint64_t address, unsigned size) {
    const Segment *segment = program_segment(program, address);
    require(segment, "nothing is mapped at %#lx", (unsigned long)address);
    uint64_t value = 0;
    memcpy(&value, segment->bytes + (address - segment->address), size);
    return value;
}

static inline const Registers *start_of(const Program *program, size_t thread) {
    require(thread < program->threads.count, "no thread %zu", thread);
    return &program->threads.items[thread].call.start;
}

/* Frees the program. */
static inline uint64_t fingerprint_of(Program *program) {
    const uint64_t fingerprint = program->fingerprint;
    program_free(program);
    return fingerprint;
}
