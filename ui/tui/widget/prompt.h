/* One line of typing, with history and completion. */
#pragma once

#include "sim/script/command.h"
#include "ui/tui/screen/canvas.h"
#include "ui/tui/screen/key.h"

/* All zeros is empty. */
typedef struct {
    const char *label;
    Text before, after; /* the cursor */
    Strings history;
    size_t recalled; /* counted back from the newest; 0 while it is the draft */
    Text draft;
    Strings candidates; /* of a Tab that could not decide */
} Prompt;

typedef enum { PROMPT_OPEN, PROMPT_ENTERED, PROMPT_CANCELLED } PromptResult;

void prompt_start(Prompt *prompt, const char *label, const char *text); /* keeps the history */
void prompt_free(Prompt *prompt);
void prompt_draw(const Prompt *prompt, Pen pen);

/* Tab completes the session's commands, unless it is NULL. Once entered, `before` is the line. */
PromptResult prompt_key(Prompt *prompt, Key key, const Session *session);
