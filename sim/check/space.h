/* The states of one search, as rows of small numbers, and the moves between them. */
#pragma once

#include "sim/base/intern.h"
#include "sim/check/knowledge.h"
#include "sim/machine/lookahead.h"

/* Optional events that an execution has had. */
typedef struct {
    uint8_t irqs, switches, spurious, reorderings;
} Spent;

static inline unsigned spent_injections(Spent spent) {
    return (unsigned)spent.irqs + spent.switches + spent.spurious;
}

enum { UNBOUNDED = 1 << 16 };

/* What to do when a loop keeps adding the same writes to the order. */
typedef enum { REPEATS_KEEP, REPEATS_STOP, REPEATS_BLUR } Repeats;

typedef struct {
    MemoryModel model;
    unsigned reductions;
    unsigned max_reorderings, max_injections; /* or UNBOUNDED */
    /* Moves end at their visible step and states know which core moved last, so that steps and
     * changes of core can be counted. Otherwise a move runs on up to the next visible step. */
    bool shortest;
    bool thins_history; /* after which a path's ages may no longer fit the real machine */
    Repeats repeats;
} Rules;

/* Who can run, or did: cores by their place in the state, and threads if cores are shared. */
typedef struct {
    uint64_t threads;
    uint32_t cores;
    uint32_t switches; /* the cores on which a switch that was due took place */
} Actors;

/* Four bits for each place in a state: the place that its core had before the move. */
typedef uint64_t Shuffle;
#define SHUFFLE_NONE UINT64_C(0xfedcba9876543210)

static inline unsigned shuffle_origin(Shuffle shuffle, unsigned place) {
    return shuffle >> 4 * place & 15;
}

typedef struct {
    uint32_t state;
    Spent spent;
    unsigned steps;
    bool changes_core;
    bool can_repeat; /* it needs no optional event, so it may be part of an endless run */
    Actors stepped;
    Shuffle shuffle;
} Move;

/* A machine, and what a search keeps beside it. */
typedef struct {
    Machine *machine;
    int last_core; /* or -1 */
    Time blurred;  /* the writes before this time have lost their order; see history in normal.c */
} State;

typedef struct {
    uint32_t first, count; /* in Space.offers */
    bool whole;
} OfferList;

typedef struct Space Space;
typedef void (*MoveVisitor)(const Move *move, void *context);

struct Space {
    const Program *program;
    const CheckSettings *settings;
    Knowledge *knowledge;
    Rules rules;

    /* A state is the number of its memory, and then that of each core with its threads. */
    Intern memories, cores, states;
    uint32_t row[1 + LIMIT_CORES]; /* of `base` */
    uint8_t twin[LIMIT_CORES];     /* the first core with which each is interchangeable */
    bool symmetric;
    ARRAY(uint8_t) buffer;

    State base;  /* the state whose moves are being listed */
    State ready; /* the same, after one core's invisible steps */
    State work;  /* the same, after a move */
    Plan plan;
    ActionList choices;
    ActionList trace; /* the actions of the move that is being visited */

    Lookahead *lookahead;
    Intern offer_keys;
    ARRAY(OfferList) offer_lists;
    ActionList offers;

    Cut cut;          /* moves were left out */
    bool has_repeats; /* some of them by REPEATS_STOP */
    bool has_blurred;
};

/* space.c. NULL if the history does not replay as it should; the knowledge is then outdated. */
Space *space_open(const CheckSettings *settings, Knowledge *knowledge, Rules rules);
void space_close(Space *space);
size_t space_bytes(const Space *space);

static inline bool space_reduces(const Space *space, Reduction reduction) {
    return space->rules.reductions & reduction;
}

/* moves.c */
typedef enum { MOVES_ORDINARY = 1, MOVES_EARLY = 2, MOVES_ALL = 3 } MoveKinds;

/* The move from the machine after the history to the first state. Call it once. */
bool space_first_move(Space *space, Move *move);

/* Visits the moves from `base`. */
void space_moves(Space *space, Spent spent, MoveKinds kinds, MoveVisitor visit, void *context);

Actors space_runnable(const Space *space);
bool space_is_dead_end(Space *space);

/* fold.c */
/* machine_perform on a state of the search: it checks the knowledge and extends the trace. */
bool fold_perform(Space *space, Machine *machine, const Action *action, Move *move);

/* Takes the core's steps for as long as no other core and no property can tell. */
void fold_invisible_steps(Space *space, Machine *machine, unsigned core, Move *move);

/* Whether the instruction may be the last of a thread or a handler. */
bool fold_may_end(const Program *program, const Instruction *instruction);

/* Whether nothing but the core's own next store-exclusive can feel its marks. */
bool fold_marks_are_private(const Space *space, unsigned core, uint64_t ahead);

/* older.c: older reads that can only bring the core back to where it was, knowing more. */
bool older_reads_only_retry(const Space *space, const Machine *machine, unsigned core);

/* The read has just been made on `work`; this may fold the steps after it. */
bool older_read_is_idle(Space *space, const Machine *before, const Action *read, Move *move);

/* normal.c: drops the writes that no longer matter. False if too many are left. */
bool normal_history(Space *space, State *state, Spent spent, bool *renumbered);

/* encode.c: numbers `work`, whose cores outside `changed` are as in `base`. */
uint32_t space_encode(Space *space, uint32_t changed, Shuffle *shuffle);

/* decode.c: sets `base`. */
void space_decode(Space *space, uint32_t state);
