/* Watch: a scripted run, with its captions as the banner. */
#include "ui/learn/stage.h"

static void settle(Stage *stage) {
    stage->solved |= !stage_has_future(stage->exercise.session);
}

static void start(Stage *stage) {
    stage_allow(stage, REQUESTS_ASKING);
    settle(stage);
}

static bool take_key(Stage *stage, Key key) {
    if (key.code != ' ' && key.code != PRESS_ENTER)
        return false;
    if (stage_has_future(stage->exercise.session))
        view_request(stage->view, REQUEST_FORWARD);
    return true;
}

static Banner make_banner(const Stage *stage, Text *text) {
    static const Hint going[] = {{"Space", "next step"}, {0}}, ended[] = {{"Enter", "go on"}, {0}};
    const Session *session = stage->exercise.session;
    const uint64_t position = timeline_position(session->timeline);
    const Note *caption = timeline_caption(session->timeline, position);
    const bool goes_on = stage_has_future(session);
    if (caption) {
        text_clear(text);
        text_add(text, caption->text);
    }
    text_add(text,
             goes_on ? "\nPress Space for the next step." : "\nThat is all. Press Enter to go on.");
    return (Banner){.style = STYLE_STRONG, .hints = goes_on ? going : ended};
}

const StageKind watch_stage = {"Watch", (const Hint[]){{"Space", "take the next step"}, {0}},
                               start,   take_key,
                               settle,  make_banner};
