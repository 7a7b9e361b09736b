#include "sim/base/alloc.h"

#include <stdlib.h>
#include <string.h>

static void (*exhausted)(void) = abort;

void alloc_on_exhaustion(void (*handler)(void)) {
    exhausted = handler;
}

static void *checked(void *memory) {
    if (!memory) {
        exhausted();
        abort();
    }
    return memory;
}

void *alloc_zeroed(size_t count, size_t size) {
    return checked(calloc(count ? count : 1, size ? size : 1));
}

void *alloc_resize(void *old, size_t count, size_t size) {
    return checked(reallocarray(old, count ? count : 1, size ? size : 1));
}

void *alloc_copy(const void *bytes, size_t size) {
    void *copy = alloc_resize(NULL, size, 1);
    return size ? memcpy(copy, bytes, size) : copy;
}

char *alloc_string(const char *string) {
    return checked(strdup(string));
}

char *alloc_substring(const char *start, size_t length) {
    return checked(strndup(start, length));
}
