/* The code around an instruction, as rows to show. */
#pragma once

#include "ui/scene/survey.h"

typedef enum { ROW_INSTRUCTION, ROW_LABEL, ROW_SOURCE } RowKind;

typedef struct {
    RowKind kind;
    uint64_t address; /* of the instruction, or of the one that follows */
    unsigned line;    /* 0 if the row shows no source */
    char *label;      /* of an instruction, if it is short enough to stand beside it; or NULL */
    char *text;
    char *comment; /* or NULL */
} ListingRow;

typedef ARRAY(ListingRow) ListingRows;

/* The rows around an instruction, about `reach` instructions either way; returns its own row.
 * Without `source` they are all disassembly. */
size_t listing_rows(Survey *survey, const Instruction *instruction, size_t reach, bool source,
                    ListingRows *rows);
void listing_rows_free(ListingRows *rows);
