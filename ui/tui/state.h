/* The inside of a view, shared by the files that handle its requests and draw it. */
#pragma once

#include "ui/tui/pane/panes.h"
#include "ui/tui/view.h"
#include "ui/tui/widget/menu.h"
#include "ui/tui/widget/pager.h"
#include "ui/tui/widget/prompt.h"

typedef enum {
    OVERLAY_NONE,
    OVERLAY_PAGE,
    OVERLAY_REORDER,
    OVERLAY_COMMAND,
    OVERLAY_SAVE,
} Overlay;

/* A run that the user was given, and can stray from and return to. */
typedef struct {
    Timeline *timeline; /* NULL if there is none */
    uint64_t agreed;    /* the leading steps that the session's timeline shares with it */
} Guide;

struct Viewer {
    Session *session;
    Scene scene;
    bool stale; /* the scene is behind the session, until view_update */
    CheckSettings check;
    RequestSet allowed;
    Banner banner;

    Request pane; /* REQUEST_OVERVIEW, or the request that opens it */
    int scroll;
    LaneWindow lanes;
    CorePlaces places;

    Text message;
    Style message_style;
    double progress_due; /* in seconds */

    Overlay overlay;
    Pager pager;
    Menu menu;
    ActionList choices; /* one for each item of the menu */
    Prompt prompt;
    Text overwrite; /* the file that a second Enter will replace */

    Guide script, witness;
    uint64_t line_start, line_end; /* the positions around the last step by a source line */
    bool autoplay;
    unsigned pace;
};

typedef void Handler(Viewer *view, Request request, Key key);

Handler running_step, running_step_line, running_advance, running_command, running_breakpoint,
    running_why;
bool running_act(Viewer *view, const Action *action);
bool running_refuse_hidden(Viewer *view, unsigned core); /* says so, if its result is hidden */
bool running_execute(Viewer *view, const char *commands);

Handler travel_move, travel_to_event, travel_rejoin;
void travel_to(Viewer *view, uint64_t position);

Handler showing_select, showing_pane, showing_scroll, showing_toggle, showing_hide, showing_repaint;
Handler help_keys, help_about;
Handler search_from_here;
void search_litmus(Viewer *view);

Handler reorder_offer;
void reorder_key(Viewer *view, Key key);

Handler commands_open, commands_ask_to_save;
Request commands_key(Viewer *view, Key key);

Handler autoplay_start, autoplay_pace;
int autoplay_delay(const Viewer *view); /* for terminal_key */
void autoplay_beat(Viewer *view);

/* guide.c */
void guide_keep(Guide *guide, const Timeline *timeline);
void guide_drop(Guide *guide);
void guide_compare(Guide *guide, const Timeline *timeline);
const Guide *guide_to_rejoin(const Viewer *view);      /* NULL if the user has strayed from none */
void guide_caption(const Viewer *view, Text *caption); /* nothing once it no longer applies */

/* progress.c: whether it is time to show a line of progress; and showing it, which any key stops */
void progress_start(Viewer *view);
bool progress_is_due(Viewer *view);
void progress_show(const char *line);

/* narration.c: the words under the panes */
bool narration_is_fresh(const Viewer *view); /* a caption belongs to this very step */
int narration_height(const Viewer *view, int width);
void narration_draw(const Viewer *view, Area area, Pen edge); /* which says if there is more */
void narration_tell(const Viewer *view, Text *text);
void narration_add_sentence(Text *text, const char *clause); /* from an error's message */
Style narration_style_of_note(NoteKind kind);

/* bars.c */
const char *bars_memory_model(const Program *program);
void bars_draw_top(const Viewer *view, Area area);
void bars_draw_banner(const Viewer *view, Area *area); /* takes the rows that it needs */
void bars_draw_bottom(const Viewer *view, Area area);

void layout_draw(Viewer *view, Area area);
void layout_draw_presenter(Viewer *view, Area area);

void view_update(Viewer *view);
void view_add_message(Viewer *view, Style style, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

static inline bool view_scrolls_log(const Viewer *view) {
    return view->pane == REQUEST_OVERVIEW || view->pane == REQUEST_LOG ||
           view->pane == REQUEST_TIMELINE;
}

static inline bool view_allows(const Viewer *view, Request request) {
    return view->allowed & REQUEST_BIT(request);
}
