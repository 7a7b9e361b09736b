/* A failing execution as a short story: a sentence for each turn that a core takes. */
#include <inttypes.h>
#include <stdlib.h>

#include "sim/explain/phrases.h"
#include "sim/explain/reordering.h"

enum { OPENING_TURNS = 4, CLOSING_TURNS = 5, MOST_DEEDS = 6 };

typedef struct {
    const Program *program;
    ARRAY(char *) sentences;
    size_t loop_sentence; /* the first of the loop */

    /* The turn that is being told. It keeps its first deeds and its last. */
    Text actor;
    uint64_t first_step, last_step;
    Text deeds[MOST_DEEDS];
    size_t deed_count;
    uint64_t last_pc;
} Story;

static Text *new_deed(Story *story, const char *verb) {
    const size_t index = story->deed_count++;
    Text *deed = &story->deeds[index < MOST_DEEDS ? index : MOST_DEEDS - 1];
    text_clear(deed);
    text_add(deed, index < MOST_DEEDS ? "" : "later ");
    text_add(deed, verb);
    return deed;
}

static void end_turn(Story *story) {
    if (!story->first_step)
        return;
    if (!story->deed_count)
        explain_place(story->program, story->last_pc, new_deed(story, "runs on to "));
    Text sentence = {0};
    text_format(&sentence, "%s ", text_string(&story->actor));
    phrase_capitalise(&sentence, 0);
    const size_t count = story->deed_count < MOST_DEEDS ? story->deed_count : MOST_DEEDS;
    for (size_t index = 0; index < count; index++)
        text_format(&sentence, "%s%s", phrase_joint(index, count),
                    text_string(&story->deeds[index]));
    if (story->first_step == story->last_step)
        text_format(&sentence, " (step %" PRIu64 ").", story->first_step);
    else
        text_format(&sentence, " (steps %" PRIu64 "-%" PRIu64 ").", story->first_step,
                    story->last_step);
    ARRAY_PUSH(story->sentences, text_take(&sentence));
    story->first_step = story->deed_count = 0;
}

static void add_access(Story *story, const Event *event) {
    const bool reads = event->kind == EVENT_READ;
    if (!event->flag && event->thread != NO_THREAD &&
        program_stack_of(story->program, event->address) == event->thread)
        return;
    const char *verb = event->kind == EVENT_EARLY ? "makes "
                       : !event->flag             ? (reads ? "reads " : "writes ")
                       : reads                    ? "reads the older "
                                                  : "reaches its store of ";
    Text *deed = new_deed(story, verb);
    phrase_assignment(story->program, event->address, event->bytes, event->size, deed);
    text_add(deed, event->kind == EVENT_EARLY ? " visible early" : "");
}

static void add_deed(Story *story, const Event *event) {
    switch (event->kind) {
    case EVENT_READ:
    case EVENT_WRITE:
    case EVENT_EARLY: add_access(story, event); break;
    case EVENT_STORE_EXCLUSIVE:
        if (event->cause.kind != CAUSE_NONE)
            text_add(new_deed(story, "fails its store-exclusive because of "),
                     explain_cause_label(event->cause.kind));
        break;
    case EVENT_SLEEP: new_deed(story, event->flag ? "sleeps in WFI" : "sleeps in WFE"); break;
    case EVENT_ENTER: new_deed(story, event->flag ? "is preempted" : "takes an interrupt"); break;
    case EVENT_IRQ_PENDING: new_deed(story, "gets an interrupt while it is masked"); break;
    case EVENT_EVICT: new_deed(story, "loses its reservation to an eviction"); break;
    case EVENT_DONE: new_deed(story, "returns"); break;
    default: break;
    }
}

static void follow(Story *story, const Step *step, const Core *before) {
    Text actor = {0};
    phrase_actor(story->program, step->action.core, before->thread, before->context, &actor);
    if (strcmp(text_string(&actor), text_string(&story->actor)) != 0)
        end_turn(story);
    text_free(&story->actor);
    story->actor = actor;
    story->last_step = step->machine->step;
    story->first_step = story->first_step ? story->first_step : story->last_step;
    const Registers *registers = machine_registers(step->machine, step->action.core);
    story->last_pc = registers ? registers->position.address : story->last_pc;
    for (size_t index = 0; index < step->event_count; index++)
        if (step->events[index].core == step->action.core &&
            (step->events[index].kind != EVENT_ENTER || !phrase_find(step, EVENT_DONE)))
            add_deed(story, &step->events[index]);
}

static void add_sentences(const Story *story, size_t first, size_t end, Text *text) {
    const bool cut = end - first > OPENING_TURNS + CLOSING_TURNS + 1;
    for (size_t index = first; index < end; index++) {
        if (cut && index == first + OPENING_TURNS) {
            text_format(text, "%zu more turns follow, and then:\n", end - CLOSING_TURNS - index);
            index = end - CLOSING_TURNS;
        }
        text_format(text, "%s\n", story->sentences.items[index]);
    }
}

static void story_free(Story *story) {
    for (size_t index = 0; index < story->sentences.count; index++)
        free(story->sentences.items[index]);
    free(story->sentences.items);
    for (size_t index = 0; index < MOST_DEEDS; index++)
        text_free(&story->deeds[index]);
    text_free(&story->actor);
}

static void replay(const Witness *witness, size_t loop_start, Machine *machine, Story *story,
                   Text *reordered) {
    Reorderings reorderings = {0};
    EventList events = {0};
    for (size_t index = 0; index < witness->actions.count; index++) {
        const Action *action = &witness->actions.items[index];
        const Core before = machine->cores[action->core];
        if (index == loop_start) {
            end_turn(story);
            story->loop_sentence = story->sentences.count;
        }
        events.count = 0;
        if (machine_apply(machine, action, &events).kind != REFUSAL_NONE)
            break;
        const Step step = {machine, *action, events.items, events.count};
        follow(story, &step, &before);
        reorderings_follow(&reorderings, &step, reordered);
    }
    end_turn(story);
    free(events.items);
    free(reorderings.accesses.items);
}

void explain_witness(const Program *program, const Witness *witness, Outcome outcome, Text *text) {
    const bool loops = outcome.kind == OUTCOME_LIVELOCK;
    Machine *machine = machine_new(program, witness->privacy);
    Story story = {.program = program};
    Text reordered = {0};
    replay(witness, loops ? witness->loop_start : SIZE_MAX, machine, &story, &reordered);

    add_sentences(&story, 0, story.loop_sentence, text);
    if (loops)
        text_format(text, "From step %zu, this repeats for ever:\n", witness->loop_start + 1);
    add_sentences(&story, story.loop_sentence, story.sentences.count, text);
    text_add(text, text_string(&reordered));
    explain_outcome(machine, outcome, text);

    text_free(&reordered);
    story_free(&story);
    machine_free(machine);
}
