/* Drives the view for the command line: the picker, reloading and editing. */
#include "ui/tui/tui.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/load/bundle.h"
#include "ui/tui/editor.h"
#include "ui/tui/screen/terminal.h"
#include "ui/tui/state.h"

typedef struct {
    const TuiSettings *settings;
    const char *scenario, *script;
    Session *session;
    Viewer *view;
    Text notes;
} App;

bool tui_available(void) {
    const char *kind = getenv("TERM");
    return isatty(STDIN_FILENO) && isatty(STDOUT_FILENO) && kind && *kind &&
           strcmp(kind, "dumb") != 0;
}

static Session *load(App *app, const char *scenario, const char *script, Error *error) {
    const TuiOpener *opener = &app->settings->opener;
    text_clear(&app->notes);
    Session *session = opener->open(opener->context, scenario, script, &app->notes, error);
    if (session) {
        app->scenario = scenario;
        app->script = script;
    }
    return session;
}

static void close_session(const App *app, Session *session) {
    if (session)
        app->settings->opener.close(app->settings->opener.context, session);
}

static void show(App *app, Session *session) {
    if (app->view) {
        view_set_session(app->view, session);
    } else {
        app->view = view_new(session, &app->settings->check);
        if (app->settings->present)
            view_request(app->view, REQUEST_PRESENT);
    }
    close_session(app, app->session);
    app->session = session;
    if (session->program->options.herd && !timeline_length(session->timeline)) {
        view_draw(app->view, terminal_begin());
        terminal_show();
        search_litmus(app->view);
    }
    if (app->notes.length)
        view_say(app->view, STYLE_NOTICE, text_string(&app->notes));
}

/* What is opened if an item of the picker is chosen. */
typedef struct {
    const BundledScenario *scenario;
    const BundledFile *script; /* NULL for its default */
} Pick;

typedef ARRAY(Pick) Picks;

/* A scenario's further scripts follow it, as "NAME.CASE". */
static void fill_picker(Menu *menu, Picks *picks) {
    const BundledScenario *scenario;
    for (size_t index = 0; (scenario = bundle_scenario_at(index)); index++) {
        menu_add(menu, (MenuItem){scenario->group, scenario->name, scenario->title, scenario->about,
                                  false});
        ARRAY_PUSH(*picks, (Pick){scenario, NULL});
        for (size_t script = 1; script < scenario->script_count; script++) {
            menu_add(menu, (MenuItem){scenario->group, scenario->scripts[script]->name,
                                      "The same, with another script", scenario->about, true});
            ARRAY_PUSH(*picks, (Pick){scenario, scenario->scripts[script]});
        }
    }
}

/* False if a scenario was chosen and could not be opened. */
static bool pick(App *app, Error *error) {
    Menu menu = {0};
    Picks picks = {0};
    menu_start(&menu, "Choose a scenario", true);
    fill_picker(&menu, &picks);
    for (size_t index = picks.count; app->scenario && index-- > 0;)
        if (strcmp(picks.items[index].scenario->name, app->scenario) == 0)
            menu.selected = index;
    const bool chosen =
        menu_run(&menu, "exmon  Arm's exclusive monitors, one instruction at a time") ==
            MENU_CHOSEN &&
        picks.items;
    Session *session = NULL;
    if (chosen) {
        const Pick *choice = &picks.items[menu.selected];
        session =
            load(app, choice->scenario->name, choice->script ? choice->script->name : NULL, error);
    }
    if (session)
        show(app, session);
    menu_free(&menu);
    free(picks.items);
    return !chosen || session;
}

/* The old run's order of steps becomes the future, as far as the new code can follow it. */
static void carry_over(const Session *old, Session *fresh) {
    if (!timeline_length(fresh->timeline) && !fresh->program->options.herd) {
        for (uint64_t step = 1; step <= timeline_length(old->timeline); step++) {
            const Action action = timeline_action(old->timeline, step);
            if (timeline_apply(fresh->timeline, &action, NULL).kind != REFUSAL_NONE)
                break;
        }
        timeline_seek(fresh->timeline, 0);
    }
    /* Those that the script sets are there again, and an address means nothing in new code. */
    for (size_t index = fresh->breakpoints.count; index < old->breakpoints.count; index++) {
        const Breakpoint *breakpoint = &old->breakpoints.items[index];
        Text command = {0};
        Error error;
        text_format(&command, "%s %s", breakpoint->watched ? "watch" : "break", breakpoint->text);
        if (strncmp(breakpoint->text, "0x", 2) != 0 ||
            fresh->program->fingerprint == old->program->fingerprint)
            session_execute(fresh, text_string(&command), &error);
        text_free(&command);
    }
}

static bool reload(App *app, Error *error) {
    Session *fresh = load(app, app->scenario, app->script, error);
    if (!fresh)
        return false;
    carry_over(app->session, fresh);
    show(app, fresh);
    view_sayf(app->view, STYLE_GOOD, "Reloaded %s.%s", fresh->program->name,
              timeline_length(fresh->timeline) ? " Space steps through the run again." : "");
    return true;
}

static bool edit(App *app, Error *error) {
    if (app->session->program->bundled)
        return error_set(error, "%s is built into exmon, so it has no file to edit.",
                         app->scenario);
    return editor_run(app->scenario, error) && reload(app, error);
}

static void interact(App *app) {
    for (Request request = REQUEST_NONE; request != REQUEST_QUIT;) {
        request = view_key(app->view, view_wait(app->view));
        Error error;
        const bool done = request == REQUEST_RELOAD ? reload(app, &error)
                          : request == REQUEST_EDIT ? edit(app, &error)
                          : request == REQUEST_OPEN ? pick(app, &error)
                                                    : true;
        if (!done)
            view_say(app->view, STYLE_BAD, error.message);
    }
}

/* A scenario that is named is loaded first, so that its errors appear on a plain terminal. */
bool tui_run(const TuiSettings *settings, Error *error) {
    App app = {.settings = settings};
    Session *first =
        settings->scenario ? load(&app, settings->scenario, settings->script, error) : NULL;
    bool done = (first || !settings->scenario) && terminal_open(error);
    if (done) {
        if (first)
            show(&app, first);
        else
            done = pick(&app, error);
        if (app.view)
            interact(&app);
        terminal_close();
    } else {
        close_session(&app, first);
    }
    view_free(app.view);
    close_session(&app, app.session);
    text_free(&app.notes);
    return done;
}
