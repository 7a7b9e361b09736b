/* Plain English, computed from events and states. Everything appends to a Text and ends without a
 * newline; where there are several sentences, each has its own line. */
#pragma once

#include "sim/check/check.h"
#include "sim/schedule/timeline.h"

/* Names and numbers. */

/* "stxr w2, w1, [x0]", "bl lock", "cbnz w2, add_one+4". */
void explain_listing(const Program *program, const Instruction *instruction, Text *text);
void explain_mnemonic(const Instruction *instruction, Text *text);

/* The instruction at an address, as far as the symbols tell its instruction set; or NULL. */
const Instruction *explain_instruction_at(const Program *program, uint64_t pc);

bool explain_is_main_file(const Program *program, const SourceFile *file);

/* "line 12", "lock.h line 12", or "add_one+8" where there is no line. */
void explain_place(const Program *program, uint64_t pc, Text *text);

/* "7", "-1", "&counter" or "0xdeadbeef", for a value of `size` bytes, at most 8. */
void explain_number(const Program *program, uint64_t value, unsigned size, Text *text);
void explain_bytes(const Program *program, const uint8_t *bytes, unsigned size, Text *text);
/* "counter = 1" */
void explain_assignment(const Program *program, uint64_t address, const uint8_t *bytes,
                        unsigned size, Text *text);
uint64_t explain_little_endian(const uint8_t *bytes, unsigned size); /* at most 8 */
const char *explain_plural(uint64_t count); /* Whether thread N stays on core N and has it to
                                               itself, so that naming the core is enough. */
bool explain_threads_are_cores(const Program *program);

/* ": counter = 1, 0:w2 = 0", for the variables and registers that an expression names, if any. */
void explain_operands(const Machine *machine, const Expr *expr, Text *text);

/* "memory=arm granule=64 ...": every option that applies, as `set` takes them. */
void explain_options(const Program *program, Text *text);
bool explain_option_applies(const Program *program, const OptionSpec *spec);

/* Steps. */

const char *explain_action_name(ActionKind kind); /* "step", "irq", "switch", "evict", "early" */

/* The instruction's listing or mnemonic, or for other actions their name. */
void explain_step_title(const Step *step, bool operands, Text *text);

/* What it did, on one line: "wrote counter = 1; opened core 0's global monitor". May be empty. */
void explain_step(const Step *step, Text *text);

/* Warnings of a misused pair. All zeros has seen none; free(warned.items) releases it. */
typedef ARRAY(uint64_t) Warned;

/* Appends the step's warnings that have not been given yet; false if there are none. */
bool explain_warnings(const Step *step, Warned *warned, Text *text);

/* States. */

/* What a sleeping core waits for, its fault, or else its last store-exclusive's result. */
void explain_why(const Machine *machine, unsigned core, Text *text);

/* Whether the store-exclusive that the core is about to execute will succeed, and why; false, with
 * nothing appended, if it is at none. */
bool explain_prediction(const Machine *machine, unsigned core, Text *text);

const char *explain_cause_label(CauseKind kind); /* "another core's write" */
const char *explain_cause_key(CauseKind kind);   /* "other-store" */

void explain_fault(const Machine *machine, unsigned core, Text *text);
void explain_fault_cause(const Machine *machine, unsigned core, Text *text); /* a mere clause */
void explain_refusal(const Machine *machine, const Action *action, Refusal refusal, Text *text);
void explain_outcome(const Machine *machine, Outcome outcome, Text *text);

/* "running", "finished", "dead-end", "property", "fault", "deadlock" or "livelock". */
const char *explain_outcome_key(OutcomeKind kind);

/* Reorderings. */

typedef struct {
    Action action;
    char *text; /* "read the older flag = 0 (its initial value)", "make flag = 1 visible early" */
} Offer;

typedef ARRAY(Offer) OfferList;

/* Appends what the core could do now other than a plain step. `kinds` is OFFER_OLDER, OFFER_EARLY
 * or both. False if a bound cut the list. */
bool explain_offers(const Machine *machine, unsigned core, unsigned kinds, OfferList *offers);
void explain_offers_free(OfferList *offers);

/* Whether an early store, though the model may accept it, has to stay behind the core's next load.
 * If so, appends a sentence that says why. */
bool explain_cannot_pass(const Machine *machine, const Action *early, Text *text);

/* Searches. */

/* A failing execution in a few sentences, ending with its outcome. True if it needs reorderings,
 * but only to tear an instruction that makes several accesses. */
bool explain_witness(const Program *program, const Witness *witness, Outcome outcome, Text *text);

/* "holds", "fails", "fault", "deadlock", "livelock" or "unknown". A guest's assert is a property.
 */
const char *explain_verdict_key(const Program *program, const CheckResult *result);

/* What the verdict means, with its witness told, its reason if unknown, and all its caveats. */
void explain_verdict(const Program *program, const CheckResult *result, Text *text);

/* What was checked, under which options and budgets, and how much that took. */
void explain_scope(const Program *program, const CheckSettings *settings, const CheckResult *result,
                   Text *text);

/* The distinct final values, up to `most` rows of them; nothing if the properties name none. */
void explain_finals(const Program *program, const CheckResult *result, size_t most, Text *text);

const char *explain_cut_key(Cut cut); /* "states", "time", ... */
const char *explain_cut_reason(Cut cut);

/* The name of Reduction 1 << index, as --no-reduce takes it; NULL past the last. */
const char *explain_reduction_name(unsigned index);
