#include "sim/load/litmus/scanner.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

size_t scan_word_length(const char *text) {
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || (text[length] && strchr("_.$", text[length])))
        length++;
    return length;
}

char scan_peek(Scanner *scanner) {
    while (isspace((unsigned char)*scanner->at))
        scanner->at++;
    return *scanner->at;
}

bool scan_accept(Scanner *scanner, const char *token) {
    scan_peek(scanner);
    if (strncasecmp(scanner->at, token, strlen(token)) != 0)
        return false;
    scanner->at += strlen(token);
    return true;
}

bool scan_keyword(Scanner *scanner, const char *word) {
    scan_peek(scanner);
    return scan_word_length(scanner->at) == strlen(word) && scan_accept(scanner, word);
}

/* The end of the file belongs to its last line of text. */
unsigned scan_line(Scanner *scanner) {
    const char *place = scanner->at;
    while (!*scanner->at && place > scanner->text && (!*place || isspace((unsigned char)*place)))
        place--;
    while (scanner->counted < place)
        scanner->line += *scanner->counted++ == '\n';
    while (scanner->counted > place)
        scanner->line -= *--scanner->counted == '\n';
    return scanner->line;
}

__attribute__((format(printf, 2, 0))) static char *locate(Scanner *scanner, const char *format,
                                                          va_list arguments) {
    Text message = {0};
    text_format(&message, "%s:%u: ", scanner->test->path, scan_line(scanner));
    text_vformat(&message, format, arguments);
    return text_take(&message);
}

bool scan_fail(Scanner *scanner, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *message = locate(scanner, format, arguments);
    va_end(arguments);
    error_set(scanner->error, "%s", message);
    free(message);
    return false;
}

void scan_warn(Scanner *scanner, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    ARRAY_PUSH(scanner->test->warnings, locate(scanner, format, arguments));
    va_end(arguments);
}

bool scan_refuse(Scanner *scanner, const char *expected) {
    enum { SHOWN = 24 };
    if (!scan_peek(scanner))
        return scan_fail(scanner, "expected %s, but the file ends", expected);
    const size_t length = strcspn(scanner->at, " \t\n");
    return scan_fail(scanner, "expected %s, not '%.*s'", expected,
                     (int)(length < SHOWN ? length : SHOWN), scanner->at);
}

bool scan_expect(Scanner *scanner, const char *token) {
    const char quoted[] = {'\'', *token, '\'', '\0'};
    return scan_accept(scanner, token) || scan_refuse(scanner, quoted);
}

/* As in herd7, a leading 0 does not mean octal. */
bool scan_number(Scanner *scanner, LitmusValue *number) {
    static const char digits[] = "0123456789abcdef";
    const bool negative = scan_accept(scanner, "-");
    const unsigned base = scan_accept(scanner, "0x") ? 16 : scan_accept(scanner, "0b") ? 2 : 10;
    const size_t length = scan_word_length(scanner->at);
    *number = 0;
    for (size_t i = 0; i < length; i++) {
        const char *digit = memchr(digits, tolower((unsigned char)scanner->at[i]), base);
        if (!digit)
            return scan_refuse(scanner, "a number");
        if (*number > (~(LitmusValue)0 - (unsigned)(digit - digits)) / base)
            return scan_fail(scanner, "this number does not fit in 128 bits");
        *number = *number * base + (unsigned)(digit - digits);
    }
    scanner->at += length;
    *number = negative ? -*number : *number;
    return length || scan_refuse(scanner, "a number");
}
