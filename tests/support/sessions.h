/* Sessions over small programs, with all that they say kept as text. */
#pragma once

#include "sim/script/launch.h"

/* Bodies without directives; tests put their own in front. */
#define ADD_CODE                                                                                   \
    "add_one:\n"                                                                                   \
    "1:  ldxr w1, [x0]\n"                                                                          \
    "    add w1, w1, #1\n"                                                                         \
    "    stxr w2, w1, [x0]\n"                                                                      \
    "    cbnz w2, 1b\n"                                                                            \
    "    ret\n"                                                                                    \
    "add_plainly:\n"                                                                               \
    "    ldr w1, [x0]\n"                                                                           \
    "    add w1, w1, #1\n"                                                                         \
    "    str w1, [x0]\n"                                                                           \
    "    ret\n"                                                                                    \
    "await:\n"                                                                                     \
    "    ldr w1, [x0]\n"                                                                           \
    "    cbz w1, await\n"                                                                          \
    "    ret\n"                                                                                    \
    "doze:\n"                                                                                      \
    "    wfe\n"                                                                                    \
    "    ldr w1, [x0]\n"                                                                           \
    "    cbz w1, doze\n"                                                                           \
    "    ret\n"                                                                                    \
    "count_up:\n"                                                                                  \
    "    ldr w1, [x0]\n"                                                                           \
    "    add w1, w1, #1\n"                                                                         \
    "    str w1, [x0]\n"                                                                           \
    "    b count_up\n"                                                                             \
    "    .data\n"                                                                                  \
    "    .balign 64\n"                                                                             \
    "counter: .word 0\n"                                                                           \
    "neighbour: .word 0\n"

/* The store-exclusive is on line 6. */
#define TWO_ADDERS "//! core 0-1: add_one(&counter)\n//! final counter == 2\n" ADD_CODE
#define TWO_RACERS "//! core 0-1: add_plainly(&counter)\n//! final counter == 2\n" ADD_CODE

/* Message passing, with an instruction on line 7 of the writer and line 12 of the reader. */
#define MESSAGE_PASSING(writer, reader)                                                            \
    "//! core 0: send(&data, &flag)\n"                                                             \
    "//! core 1: receive(&data, &flag)\n"                                                          \
    "//! final 1:w2 == 0 || 1:w3 == 1\n"                                                           \
    "send:\n"                                                                                      \
    "    mov w2, #1\n"                                                                             \
    "    str w2, [x0]\n"                                                                           \
    "    " writer "\n"                                                                             \
    "    str w2, [x1]\n"                                                                           \
    "    ret\n"                                                                                    \
    "receive: ldr w2, [x1]\n"                                                                      \
    "\n"                                                                                           \
    "    " reader "\n"                                                                             \
    "    ldr w3, [x0]\n"                                                                           \
    "    ret\n"                                                                                    \
    "    .data\n"                                                                                  \
    "data: .word 0\n"                                                                              \
    "    .balign 64\n"                                                                             \
    "flag: .word 0\n"

typedef struct {
    Launch launch;
    Session *session;
    Text said;  /* by the last commands: their output, a line each */
    Text steps; /* and their steps, as "TITLE: NARRATION" lines */
    Error error;
} Player;

/* `schedule` may be NULL. A failure to load fails the test. */
Player *player_new(const char *assembly, const ScheduleSettings *schedule);
void player_free(Player *player);
void player_restart(Player *player, const ScheduleSettings *schedule);

const char *player_do(Player *player, const char *commands);      /* must work; gives `said` */
const char *player_refused(Player *player, const char *commands); /* must not; gives the error */
uint64_t player_value(Player *player, const char *expression);
uint64_t player_position(const Player *player);
