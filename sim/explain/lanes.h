/* A range of steps as one lane for each core, ready to be drawn. */
#pragma once

#include "sim/schedule/timeline.h"

typedef enum {
    SPAN_RESERVATION, /* from a load-exclusive until a store-exclusive could no longer succeed */
    SPAN_SLEEP,
    SPAN_HANDLER, /* or the switch hook */
    SPAN_EARLY,   /* from a store's becoming visible until it executes */
} SpanKind;

typedef struct {
    SpanKind kind;
    unsigned core;
    uint64_t from, to;             /* the steps that began and ended it, within the range */
    bool began_before, unfinished; /* it goes on beyond that end of the range */
    uint64_t address;              /* reservation, early */
    uint32_t size;
    /* What ended a reservation or a sleep. A reservation that its own store-exclusive used has
     * CAUSE_NONE if that wrote; one that a new load-exclusive replaced has `replaced`. */
    Cause ended_by;
    bool replaced;
} Span;

/* The most telling thing that a step did on its core, in rising order. */
typedef enum {
    MARK_COMPUTE,
    MARK_BARRIER,
    MARK_READ,
    MARK_WRITE,
    MARK_LOAD_EXCLUSIVE,
    MARK_SIGNAL, /* SEV, SEVL */
    MARK_SLEEP,
    MARK_RETURN, /* from an exception */
    MARK_DONE,
    MARK_STORE_SUCCEEDED,
    MARK_STORE_FAILED,
    MARK_OLDER_READ,
    MARK_EARLY_STORE,
    MARK_EVICT,
    MARK_INTERRUPT,
    MARK_SWITCH,
    MARK_FAULT,
    MARK_KINDS,
} MarkKind;

typedef struct {
    uint64_t step;
    unsigned core;
    MarkKind kind;
} Mark;

typedef struct {
    ARRAY(Span) spans; /* in order of their beginnings */
    ARRAY(Mark) marks; /* one for each step */
} Lanes;

/* Steps `first` to `last`, clamped to the timeline; they may lie in its future. */
Lanes lanes_of(Timeline *timeline, uint64_t first, uint64_t last);
void lanes_free(Lanes *lanes);

/* "core 0 reserves counter from step 1 to step 6: core 1 wrote counter at step 6" */
void lanes_describe(const Program *program, const Span *span, Text *text);
