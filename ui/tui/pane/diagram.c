/* The two monitors as state diagrams. Every label comes from the tables in monitors/. */
#include <stdlib.h>

#include "ui/tui/pane/panes.h"

enum { SIDE_BY_SIDE = 150, WIDEST = 96, BOX_ROWS = 3, LOOP_WIDTH = 3 };

typedef struct {
    const MonitorTable *table;
    MonitorPolicy policy;
    const Monitor *monitor; /* NULL while it is hidden */
    const MonitorArc *taken;
} Diagram;

static bool in_force(const Diagram *diagram, const MonitorArc *arc) {
    return !arc->when || arc->when & diagram->policy.choices;
}

static size_t stem_length(const MonitorArc *arc) {
    return strcspn(monitor_input_name(arc->input), "(");
}

/* The arc that differs from this one only in being marked or unmarked; the two share a label. */
static const MonitorArc *twin_of(const Diagram *diagram, const MonitorArc *arc) {
    for (size_t index = 0; index < diagram->table->arc_count; index++) {
        const MonitorArc *other = &diagram->table->arcs[index];
        if (other->input != arc->input && in_force(diagram, other) && other->from == arc->from &&
            other->to == arc->to && !other->when == !arc->when &&
            strncmp(monitor_input_name(other->input), monitor_input_name(arc->input),
                    stem_length(arc) + 1) == 0)
            return other;
    }
    return NULL;
}

typedef struct {
    Area area;
    int left, width, row, x;
} Flow;

/* Returns a pen for the next `width` columns, on a new row if this one is full. */
static Pen flow_next(Flow *flow, int width) {
    if (flow->x > 0 && flow->x + width > flow->width) {
        flow->row++;
        flow->x = 0;
    }
    Pen pen = area_pen(flow->area, flow->row);
    pen_skip(&pen, flow->left + flow->x);
    flow->x += width + 2;
    return pen_field(&pen, width);
}

static void flow_label(const Diagram *diagram, const MonitorArc *arc, Flow *flow) {
    const MonitorArc *twin = twin_of(diagram, arc);
    if (twin && twin < arc)
        return;
    const char *name = monitor_input_name(arc->input);
    /* An Open monitor has no mark for an access to hit or to miss. */
    const int length = (int)(twin || arc->from == MONITOR_OPEN ? stem_length(arc) : strlen(name));
    const unsigned choice = arc->when & diagram->policy.choices;
    const char *option = choice ? monitor_choice_name((MonitorChoice)(choice & -choice)) : "";
    const int option_width = choice ? glyph_width(option) + 1 : 0;
    const bool apart = length + option_width > flow->width;
    const bool lit = diagram->taken && (diagram->taken == arc || diagram->taken == twin);
    Pen pen = flow_next(flow, apart ? flow->width : length + option_width);
    pen_write_span(&pen, lit ? STYLE_CHANGED : STYLE_PLAIN, name, (size_t)length);
    if (choice && apart) {
        pen = flow_next(flow, flow->width);
        pen_skip(&pen, 1);
    }
    if (choice)
        pen_format(&pen, STYLE_NOTICE, "*%s", option);
}

/* Returns the row after the last label. */
static int draw_labels(const Diagram *diagram, MonitorState from, MonitorState to, Flow flow) {
    for (size_t index = 0; index < diagram->table->arc_count; index++) {
        const MonitorArc *arc = &diagram->table->arcs[index];
        if (arc->from == from && arc->to == to && in_force(diagram, arc))
            flow_label(diagram, arc, &flow);
    }
    return flow.row + 1;
}

static Style arc_style(const Diagram *diagram, MonitorState from, MonitorState to) {
    const MonitorArc *taken = diagram->taken;
    return taken && taken->from == from && taken->to == to ? STYLE_ACCENT : STYLE_FAINT;
}

static void draw_state(const Diagram *diagram, MonitorState state, int row, Pen *pen) {
    const char *name = monitor_state_name(state);
    const bool current = diagram->monitor && diagram->monitor->state == state;
    const Style edge = current ? STYLE_STRONG : STYLE_FAINT;
    const Style lit = state == MONITOR_EXCLUSIVE ? STYLE_LIT : STYLE_BAR;
    pen_write(pen, edge, row == 0 ? "╭" : row == 1 ? "│" : "╰");
    if (row == 1)
        pen_format(pen, current ? lit : STYLE_PLAIN, current ? " ● %s " : "  %s  ", name);
    else
        pen_repeat(pen, edge, "─", glyph_width(name) + 4);
    pen_write(pen, edge, row == 0 ? "╮" : row == 1 ? "│" : "╯");
}

static void draw_arrow(const Diagram *diagram, int row, Pen pen) {
    const Style style = row == 0 ? arc_style(diagram, MONITOR_OPEN, MONITOR_EXCLUSIVE)
                                 : arc_style(diagram, MONITOR_EXCLUSIVE, MONITOR_OPEN);
    if (row == 1)
        return;
    pen_write(&pen, style, row == 0 ? " ─" : " ◀");
    pen_write_right(&pen, style, row == 0 ? "▶ " : "─ ");
    pen_repeat(&pen, style, style == STYLE_FAINT ? "─" : "━", pen_room(&pen));
}

/* Each arc's labels hang under it. Returns the row after the diagram. */
static int draw_diagram(const Diagram *diagram, Area area, int top) {
    static const char *const left_loop[] = {"╭─▶", "│  ", "╰──"};
    static const char *const right_loop[] = {"◀─╮", "  │", "──╯"};
    const int width = int_min(area.width, WIDEST);
    const int middle = width * 23 / 100 + 2, right = width * 67 / 100;
    for (int row = 0; row < BOX_ROWS; row++) {
        Pen pen = area_pen(area, top + row);
        pen_write(&pen, arc_style(diagram, MONITOR_OPEN, MONITOR_OPEN), left_loop[row]);
        draw_state(diagram, MONITOR_OPEN, row, &pen);
        draw_arrow(diagram, row, pen_field(&pen, area.x + right - pen.x));
        draw_state(diagram, MONITOR_EXCLUSIVE, row, &pen);
        pen_write(&pen, arc_style(diagram, MONITOR_EXCLUSIVE, MONITOR_EXCLUSIVE), right_loop[row]);
    }
    const int under = top + BOX_ROWS, span = right - middle - 2;
    draw_labels(diagram, MONITOR_OPEN, MONITOR_EXCLUSIVE, (Flow){area, middle, span, top, 0});
    const int ends[] = {
        draw_labels(diagram, MONITOR_OPEN, MONITOR_OPEN, (Flow){area, 0, middle - 2, under, 0}),
        draw_labels(diagram, MONITOR_EXCLUSIVE, MONITOR_OPEN, (Flow){area, middle, span, under, 0}),
        draw_labels(diagram, MONITOR_EXCLUSIVE, MONITOR_EXCLUSIVE,
                    (Flow){area, right, width - right, under, 0}),
    };
    return int_max(ends[0], int_max(ends[1], ends[2]));
}

static Diagram diagram_of(const Scene *scene, bool global) {
    const Core *core = &scene->machine->cores[scene->selected];
    Diagram diagram = {.table = global ? &monitor_global_table : &monitor_local_table,
                       .policy = scene->program->options.monitors};
    if (scene->hiding == HIDE_MONITORS)
        return diagram;
    diagram.monitor = global ? &core->global : &core->local;
    for (size_t index = 0; index < scene->events.count; index++) {
        const Event *event = &scene->events.items[index];
        if (event->kind == (global ? EVENT_GLOBAL_ARC : EVENT_LOCAL_ARC) &&
            event->core == scene->selected)
            diagram.taken = event->arc;
    }
    return diagram;
}

static int draw_titled(const Scene *scene, bool global, Area area, int top) {
    const Diagram diagram = diagram_of(scene, global);
    Pen rule = area_rule_at(area, top, global ? "global monitor" : "local monitor");
    pen_format(&rule, style_of_core(scene->selected), "of core %u ", scene->selected);
    if (diagram.monitor && diagram.monitor->state == MONITOR_EXCLUSIVE) {
        Text name = {0};
        program_name_address(scene->program, diagram.monitor->address, diagram.monitor->size,
                             &name);
        pen_format(&rule, STYLE_PLAIN, "marks %s ", text_string(&name));
        text_free(&name);
    }
    if (!global)
        pen_write_right(&rule, STYLE_NOTICE, " *IMPLEMENTATION DEFINED ");
    return draw_diagram(&diagram, area_inset(area, 1, 0), top + 1);
}

static int draw_both(const Scene *scene, Area area) {
    if (area.width < SIDE_BY_SIDE)
        return draw_titled(scene, true, area, draw_titled(scene, false, area, 0));
    const Area left = area_take_left(&area, area.width / 2);
    return int_max(draw_titled(scene, false, left, 0), draw_titled(scene, true, area, 0));
}

int diagram_height(const Scene *scene, int width) {
    return draw_both(scene, (Area){.width = width});
}

void diagram_draw(const Scene *scene, int *scroll, Area area) {
    Pen foot = area_pen(area, area.height - 1);
    draw_both(scene, area_scroll(area, diagram_height(scene, area.width), scroll, &foot));
}
