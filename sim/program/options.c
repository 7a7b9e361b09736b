#include "sim/program/options.h"

#include "sim/base/alloc.h"
#include "sim/base/suggest.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { SMALLEST_GRANULE_LOG = 3 };

static void set_memory(Options *options, unsigned value) {
    options->memory = (MemoryModel)value;
}

static unsigned get_memory(const Options *options) {
    return options->memory;
}

static void set_granule(Options *options, unsigned value) {
    options->monitors.granule = 1U << (value + SMALLEST_GRANULE_LOG);
}

/* A litmus test marks less than any granule, and reports the smallest. */
static unsigned get_granule(const Options *options) {
    const unsigned granule = options->monitors.granule;
    return granule >> SMALLEST_GRANULE_LOG ? __builtin_ctz(granule) - SMALLEST_GRANULE_LOG : 0;
}

/* The values of one monitor option are neighbouring MonitorChoice bits, from `first` to `last`. */
#define MONITOR_OPTION(name, first, last)                                                          \
    static void set_##name(Options *options, unsigned value) {                                     \
        options->monitors.choices &= ~(2U * (last) - (first));                                     \
        options->monitors.choices |= (unsigned)(first) << value;                                   \
    }                                                                                              \
    static unsigned get_##name(const Options *options) {                                           \
        const unsigned held = options->monitors.choices & (2U * (last) - (first));                 \
        return held ? __builtin_ctz(held / (first)) : 0;                                           \
    }

MONITOR_OPTION(global, GLOBAL_PER_CORE, GLOBAL_SINGLE_OWNER)
MONITOR_OPTION(own_store, OWN_STORE_KEEP, OWN_STORE_ANY)
MONITOR_OPTION(mismatch, MISMATCH_FAIL, MISMATCH_PASS)
MONITOR_OPTION(eret, ERET_CLEARS, ERET_KEEPS)

static void set_events(Options *options, unsigned value) {
    options->events = (EventRules)value;
}

static unsigned get_events(const Options *options) {
    return options->events;
}

static void set_liveness(Options *options, unsigned value) {
    options->liveness = !value;
}

static unsigned get_liveness(const Options *options) {
    return !options->liveness;
}

static void set_migrate(Options *options, unsigned value) {
    options->migrate = value;
}

static unsigned get_migrate(const Options *options) {
    return options->migrate;
}

#define VALUES(...) ((const char *const[]){__VA_ARGS__, NULL})

const OptionSpec option_specs[] = {
    {"memory", VALUES("arm", "tso", "sc"), "arm|tso|sc",
     "The memory model: Arm's (the default), x86's total store order, or plain interleaving.",
     set_memory, get_memory},
    {"granule", VALUES("8", "16", "32", "64", "128", "256", "512", "1024", "2048"), "BYTES",
     "How much a load-exclusive marks: a power of two from 8 to 2048, by default 64.", set_granule,
     get_granule},
    {"global", VALUES("per-core", "single-owner"), "per-core|single-owner",
     "Many cores can mark a granule (per-core, the architecture and the default), or the last "
     "load-exclusive takes it from the others.",
     set_global, get_global},
    {"own-store", VALUES("keep", "granule", "any"), "keep|granule|any",
     "A core's own plain store keeps its monitors (the default), opens them if it hits the marked "
     "granule, or always opens them.",
     set_own_store, get_own_store},
    {"mismatch", VALUES("fail", "pass"), "fail|pass",
     "A store-exclusive whose address or size differs from the mark fails (the default) or passes.",
     set_mismatch, get_mismatch},
    {"eret", VALUES("clears", "keeps"), "clears|keeps",
     "An exception return clears the local monitor (Armv8, the default) or keeps it (Armv7).",
     set_eret, get_eret},
    {"events", VALUES("auto", "armv8", "armv7"), "auto|armv8|armv7",
     "On Armv7 neither an exception return nor the global monitor sets the event register; auto, "
     "the default, is Armv7 for 32-bit code with eret=keeps.",
     set_events, get_events},
    {"liveness", VALUES("on", "off"), "on|off",
     "On by default; off is for programs that are meant never to return.", set_liveness,
     get_liveness},
    {"migrate", VALUES("off", "on"), "off|on",
     "Whether searches and schedulers also move threads between cores; off by default.",
     set_migrate, get_migrate},
    {"cflags", NULL, "FLAGS",
     "Replaces the flags for C, which are -O2 with atomics inlined as exclusives.", NULL, NULL},
};

const size_t option_spec_count = COUNT_OF(option_specs);

Options options_default(void) {
    return (Options){
        .monitors = {GLOBAL_PER_CORE | OWN_STORE_KEEP | MISMATCH_FAIL | ERET_CLEARS, 64},
        .liveness = true,
    };
}

void options_free(Options *options) {
    free(options->cflags);
    options->cflags = NULL;
}

static bool is_word(const char *word, const char *text, size_t length) {
    return strlen(word) == length && strncasecmp(word, text, length) == 0;
}

const OptionSpec *option_find(const char *name, size_t length) {
    for (size_t i = 0; i < option_spec_count; i++)
        if (is_word(option_specs[i].name, name, length))
            return &option_specs[i];
    return NULL;
}

const char *option_value(const OptionSpec *spec, const Options *options) {
    if (spec->values)
        return spec->values[spec->get(options)];
    return options->cflags ? options->cflags : "";
}

bool option_is_default(const OptionSpec *spec, const Options *options) {
    const Options defaults = options_default();
    return strcmp(option_value(spec, options), option_value(spec, &defaults)) == 0;
}

/* Drops the blanks around a text, and then one pair of quotes. */
static const char *trim(const char *text, size_t *length) {
    for (; *length && strchr(" \t", *text); text++)
        --*length;
    while (*length && strchr(" \t", text[*length - 1]))
        --*length;
    if (*length < 2 || !strchr("\"'", *text) || text[*length - 1] != *text)
        return text;
    *length -= 2;
    return text + 1;
}

static bool reject_name(const char *name, size_t length, Error *error) {
    Suggestion suggestion = suggest_start(name, length);
    for (size_t i = 0; i < option_spec_count; i++)
        suggest_consider(&suggestion, option_specs[i].name);
    error_set(error, "unknown option '%.*s'", (int)length, name);
    return suggest_append(&suggestion, error);
}

static bool reject_value(const OptionSpec *spec, const char *value, size_t length, Error *error) {
    Suggestion suggestion = suggest_start(value, length);
    Text choices = {0};
    for (const char *const *choice = spec->values; *choice; choice++) {
        if (spec->set != set_granule)
            suggest_consider(&suggestion, *choice);
        text_format(&choices, "%s%s", !choices.length ? "" : choice[1] ? ", " : " or ", *choice);
    }
    error_set(error, "%s must be %s, not '%.*s'", spec->name, text_string(&choices), (int)length,
              value);
    text_free(&choices);
    return suggest_append(&suggestion, error);
}

bool options_set(Options *options, const char *assignment, Error *error) {
    const char *equals = strchr(assignment, '=');
    size_t length = equals ? (size_t)(equals - assignment) : strcspn(assignment, " \t");
    const char *name = trim(assignment, &length);
    const OptionSpec *spec = option_find(name, length);
    if (!spec)
        return reject_name(name, length, error);
    if (!equals)
        return error_set(error, "expected %s=%s", spec->name, spec->syntax);
    length = strlen(equals + 1);
    const char *value = trim(equals + 1, &length);
    if (!spec->values) {
        options_free(options);
        options->cflags = length ? alloc_substring(value, length) : NULL;
        return true;
    }
    for (unsigned i = 0; spec->values[i]; i++)
        if (is_word(spec->values[i], value, length)) {
            spec->set(options, i);
            return true;
        }
    return reject_value(spec, value, length, error);
}

bool options_check(const char *assignment, Error *error) {
    Options options = options_default();
    const bool valid = options_set(&options, assignment, error);
    options_free(&options);
    return valid;
}

void options_settle(Options *options, bool is_32_bit) {
    options->armv7_events = options->events == EVENTS_AUTO
                                ? is_32_bit && (options->monitors.choices & ERET_KEEPS)
                                : options->events == EVENTS_ARMV7;
}

void options_print(const Options *options, bool with_defaults, Text *text) {
    const char *separator = "";
    for (const OptionSpec *spec = option_specs; spec < option_specs + option_spec_count; spec++)
        if (spec->values && (with_defaults || !option_is_default(spec, options))) {
            text_format(text, "%s%s=%s", separator, spec->name, option_value(spec, options));
            separator = " ";
        }
}
