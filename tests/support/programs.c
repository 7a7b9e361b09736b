#include "tests/support/programs.h"

#include "tests/support/testing.h"

Program *program_from_request(const LoadRequest *request) {
    Error error;
    Program *program = load_program(request, &error);
    require(program, "%s", error.message);
    return program;
}

Program *program_from_assembly(const char *text) {
    return program_from_request(&(LoadRequest){.scenario = "test.s", .text = text});
}

Program *program_from_c(const char *text) {
    return program_from_request(&(LoadRequest){.scenario = "test.c", .text = text});
}

Program *program_from_name(const char *name, const char *options) {
    LoadRequest request = {.scenario = name};
    char *words = alloc_string(options ? options : ""), *rest = NULL;
    for (char *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
        ARRAY_PUSH(request.options, word);
    Program *program = program_from_request(&request);
    load_request_free(&request);
    free(words);
    return program;
}

uint64_t address_of(const Program *program, const char *symbol) {
    const Symbol *found = program_symbol(program, symbol);
    require(found, "no symbol %s", symbol);
    return found->address;
}
