/* A stretch of a run in words, which every kind of export draws on. */
#pragma once

#include "ui/scene/cells.h"
#include "ui/scene/listing.h"
#include "ui/scene/scene.h"

typedef struct {
    uint64_t number;
    unsigned core;
    Text actor; /* "thread 2" or "handler"; empty where a core has only its one thread */
    Text place, mnemonic, title;
    Text choice;   /* the script command, unless it is a plain step */
    Text older;    /* "read the older flag = 0", if it read one */
    Text did, why; /* `why` is for store-exclusives, sleeps, faults and reorderings */
    Text warnings;
    bool has_verdict; /* it is a store-exclusive, or it faulted */
    Cause failure;    /* of a store-exclusive */
} StoryStep;

typedef struct {
    Session *session; /* at the end of its run */
    const char *stop; /* why the run stopped early, or NULL */
    uint64_t first, last, most_steps;
    bool worksheet;
} StoryRequest;

typedef struct {
    const Program *program;
    Timeline *timeline;
    Scene scene;
    bool worksheet;
    uint64_t start, end, length; /* the positions that it lies between, and the whole run's last */
    ARRAY(StoryStep) steps;
    ARRAY(ListingRows) listings; /* of all the code that a core comes to */
    CellList cells;              /* the memory to show, by address */
    bool cells_cut;
    Text heading, options, ending;
    Text cut; /* a sentence, if it is not the whole run */
} Story;

void story_open(Story *story, const StoryRequest *request);
void story_close(Story *story);

/* Moves the scene to a position, with changes shown against the one before. */
void story_seek(Story *story, uint64_t position);

/* Finds an instruction among the listings; false if it is in none. */
bool story_find_row(const Story *story, const Instruction *instruction, size_t *listing,
                    size_t *row);
