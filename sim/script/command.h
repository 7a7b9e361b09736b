/* The commands of the script language. */
#pragma once

#include "sim/script/session.h"

typedef struct {
    const char *name;
    const char *syntax; /* of its arguments: "CORE [N]" */
    const char *help;   /* one line */
    /* Adds every word that may stand as argument `index`, from 0. May be NULL. */
    void (*complete)(const Session *session, unsigned index, Strings *words);
    bool (*run)(Session *session, const char *arguments, Error *error);
} Command;

extern const Command command_table[];
extern const size_t command_count;

const Command *command_find(const char *name); /* in any case; or NULL */

/* Adds the sorted words that could finish a line, and returns the offset of what they replace. */
size_t command_complete(const Session *session, const char *line, Strings *words);

/* Appends the command that takes this action in this state, such as "read 1 @0". */
void command_of_action(const Machine *machine, const Action *action, Text *command);
