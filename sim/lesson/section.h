/* Cutting a lesson file into sections, and a section into its fields and its text. */
#pragma once

#include "sim/base/error.h"
#include "sim/base/text.h"

/* From a heading, "[KIND ARGUMENT]" on a line of its own, up to the next. */
typedef struct {
    char *kind, *argument; /* both "" for what comes before the first heading */
    unsigned line;         /* of the heading */
    const char *at, *end;  /* what has not been taken yet */
    unsigned lines_taken;  /* of the whole file: the number of the last one */
} Section;

typedef struct {
    char *name;  /* in lower case */
    char *value; /* as it was written */
} Field;

Section section_first(const char *text);
bool section_next(Section *section); /* false at the end of the file */
void section_free(Section *section);

/* Takes the next "NAME: VALUE", passing over comments. False at a blank line or at text. */
bool section_take_field(Section *section, Field *field);
void field_free(Field *field);

/* Passes over blank lines and comments. False if nothing else is left. */
bool section_skip_blanks(Section *section);

/* Takes one line of text and appends it: to the paragraph before, unless either is indented. */
void section_take_prose(Section *section, Text *prose);
