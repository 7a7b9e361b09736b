/* What the files that carry out commands share. */
#pragma once

#include "sim/script/command.h"
#include "sim/script/reader.h"

typedef struct SessionState {
    const char *command; /* the one being carried out */
    bool keeps_output;   /* it comes from a file */
    Outcome outcome;     /* after the last action */
    unsigned ticks;
    unsigned breakpoints_made;
    bool stopped_at_start;
} SessionState;

/* Tells the listener, and leaves a note if the command is a file's or `lasting` is set. */
void session_say(Session *session, NoteKind kind, bool lasting, const char *text);

/* Tells the listener only, of something that is no part of the run. */
void session_tell(const Session *session, const char *text);

void session_note_trouble(Session *session, Trouble trouble);
void session_note_violation(Session *session, Outcome outcome);

/* False, with an error, after Ctrl-C. */
bool session_may_go_on(Session *session, Error *error);

/* The action that the future or else the scheduler has next; false if there is none. */
bool session_next_action(Session *session, Action *action);

/* WHERE: a label with any +OFFSET, an address, [FILE]:LINE or a mnemonic. It fills `text`,
 * `addresses` and `mnemonic`, which breakpoint_free releases even after an error. */
bool place_parse(const Program *program, const char *text, Breakpoint *place, Error *error);
bool place_has(const Breakpoint *place, const Instruction *instruction);
void place_complete(const Program *program, Strings *words);

void breakpoint_free(Breakpoint *breakpoint);
void breakpoints_arm(Session *session);                 /* watchpoints take the present values */
bool breakpoints_stop(Session *session, unsigned core); /* it has just acted; says what stops */

bool loop_is_livelock(const Timeline *timeline); /* a `repeat` has shown one at the position */

typedef bool Handler(Session *session, const char *arguments, Error *error);
Handler script_step, script_step_each, script_until, script_finish, script_run, script_back,
    script_goto;
Handler script_irq, script_switch, script_evict, script_read, script_early;
Handler script_break, script_watch, script_breakpoints, script_delete;
Handler script_print, script_why, script_assert, script_say;
Handler script_loop, script_repeat;

typedef void Completer(const Session *session, unsigned index, Strings *words);
Completer complete_core, complete_place, complete_until, complete_switch, complete_expression,
    complete_read, complete_early, complete_breakpoint;

/* Parses and evaluates an expression in the present state. The caller frees the result. */
Expr *session_evaluate(const Session *session, const char *text, uint64_t *value, Error *error);
