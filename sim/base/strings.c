#include "sim/base/strings.h"

#include "sim/base/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

void strings_add(Strings *strings, const char *format, ...) {
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&text, format, arguments);
    va_end(arguments);
    ARRAY_PUSH(*strings, text_take(&text));
}

void strings_add_once(Strings *strings, const char *start, size_t length) {
    char *string = alloc_substring(start, length);
    if (strings_contain(strings, string))
        free(string);
    else
        ARRAY_PUSH(*strings, string);
}

void strings_split(Strings *strings, const char *text) {
    for (const char *at = skip_blanks(text); *at; at = skip_blanks(at)) {
        Text word = {0};
        for (char quote = 0; *at && (quote || !strchr(" \t", *at)); at++)
            if (quote ? *at == quote : *at == '"' || *at == '\'')
                quote = quote ? '\0' : *at;
            else
                text_add_bytes(&word, at, 1);
        ARRAY_PUSH(*strings, text_take(&word));
    }
}

static int compare_strings(const void *left, const void *right) {
    return strcmp(*(char *const *)left, *(char *const *)right);
}

void strings_sort_unique(Strings *strings) {
    if (!strings->count)
        return;
    qsort(strings->items, strings->count, sizeof(char *), compare_strings);
    size_t kept = 1;
    for (size_t i = 1; i < strings->count; i++)
        if (strcmp(strings->items[i], strings->items[kept - 1]) == 0)
            free(strings->items[i]);
        else
            strings->items[kept++] = strings->items[i];
    strings->count = kept;
}

bool strings_contain(const Strings *strings, const char *string) {
    for (size_t i = 0; i < strings->count; i++)
        if (strcmp(strings->items[i], string) == 0)
            return true;
    return false;
}

void strings_free(Strings *strings) {
    for (size_t i = 0; i < strings->count; i++)
        free(strings->items[i]);
    free(strings->items);
    *strings = (Strings){0};
}

const char *skip_blanks(const char *at) {
    while (*at == ' ' || *at == '\t')
        at++;
    return at;
}

bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool ends_with(const char *text, const char *suffix) {
    const size_t length = strlen(text), wanted = strlen(suffix);
    return length >= wanted && strcmp(text + length - wanted, suffix) == 0;
}

bool is_word(const char *word, const char *start, size_t length) {
    return strlen(word) == length && strncasecmp(word, start, length) == 0;
}

static size_t name_length(const char *at, const char *also) {
    for (size_t length = 0;; length++) {
        const unsigned char c = (unsigned char)at[length];
        const bool letter = ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c == '_' || c >= 0x80;
        if (!letter && !(length && c >= '0' && c <= '9') && !(c && strchr(also, c)))
            return length;
    }
}

size_t identifier_length(const char *at) {
    return name_length(at, "");
}

size_t symbol_length(const char *at) {
    return name_length(at, ".$");
}

const char *next_line(const char *at) {
    while (*at && *at++ != '\n')
        continue;
    return at;
}
