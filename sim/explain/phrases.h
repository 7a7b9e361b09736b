/* Pieces of sentences that the files of sim/explain share. */
#pragma once

#include "sim/explain/explain.h"

/* Starts a new line, unless the text is still as long as it was at `start`. */
void phrase_line(Text *text, size_t start);

/* Makes the letter at `start` a capital. */
void phrase_capitalise(Text *text, size_t start);

/* "", ", " or " and ", to go before item `index` of `count`. */
const char *phrase_joint(size_t index, size_t count);

/* "core 1" or "cores 0, 1 and 3", with one bit for each; the noun is given in the singular. */
void phrase_numbers(const char *noun, uint64_t members, Text *text);

/* "core 1", "core 1's handler", or "thread 2 on core 1" where threads are not simply cores. */
void phrase_actor(const Program *program, unsigned core, int thread, Context context, Text *text);

/* "`dmb ish` at line 12" */
void phrase_quote(const Program *program, uint64_t pc, Text *text);

/* Why a monitor opened or a store-exclusive of that address fails, as a short clause. */
void phrase_cause(const Program *program, const Cause *cause, uint64_t address, unsigned size,
                  Text *text);

/* What forbids an older read, or else an early store, as a clause. */
void phrase_rule(const Program *program, Reason reason, bool of_store, Text *text);

/* Whether the core's last store-exclusive went as it did for more than ordinary contention. */
bool phrase_attempt_surprises(const Machine *machine, unsigned core);

/* "reaches the test's outcome, `exists (...)`", or that it breaks a `forall`. */
void phrase_litmus_outcome(const Program *program, Text *text);
