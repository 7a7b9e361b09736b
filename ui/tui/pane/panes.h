/* The panes. Each draws part of a scene into an area; a `_height` is the rows that it would like.
 */
#pragma once

#include "ui/scene/scene.h"
#include "ui/tui/screen/canvas.h"

/* A few words and how to show them. */
typedef struct {
    const char *text; /* NULL for nothing */
    Style style;
} Badge;

/* code.c: the code around a core's next instruction. False if there was no room for the badge. */
bool code_draw(Scene *scene, unsigned core, Badge badge, Area area);
int code_height(Scene *scene, unsigned core, int most);
void code_draw_line(Scene *scene, unsigned core, Pen pen); /* just that instruction */

/* registers.c: those that the code names, or all of them. */
void registers_draw_used(Scene *scene, unsigned core, Area area);
int registers_used_height(Scene *scene, unsigned core, int width);
void registers_draw_all(Scene *scene, int *scroll, Area area);
int registers_all_height(Scene *scene, int width);

/* core.c: a core in a frame, or on one line. */
void core_draw(Scene *scene, unsigned core, int register_rows, Area area);
void core_draw_line(Scene *scene, unsigned core, Pen pen);

/* cores.c: all cores, as many as fit in frames. It notes where each was put, for the mouse. */
typedef struct {
    Area frames[LIMIT_CORES], lines[LIMIT_CORES];
} CorePlaces;

void cores_draw(Scene *scene, CorePlaces *places, Area area);
void cores_draw_lines(Scene *scene, CorePlaces *places, Area area);
int cores_height(Scene *scene, int width, int most);

/* memory.c: the variables by granule, briefly or with every write. */
void memory_draw(const Scene *scene, Area area);
int memory_height(const Scene *scene, int width, int most);
void memory_draw_writes(const Scene *scene, int *scroll, Area area);
int memory_writes_height(const Scene *scene);

/* log.c: the steps so far, ending `back` steps ago. */
void log_draw(const Scene *scene, int *back, Area area);
void log_draw_last(const Scene *scene, Area area);

/* diagram.c: the selected core's two state machines. */
void diagram_draw(const Scene *scene, int *scroll, Area area);
int diagram_height(const Scene *scene, int width);

/* lanes.c: the timeline. */
typedef struct {
    uint64_t first; /* the position in the leftmost column */
    Area area;      /* of the steps, as they were last drawn */
} LaneWindow;

void lanes_draw(const Scene *scene, LaneWindow *window, Area area);
int lanes_height(const Scene *scene);
uint64_t lanes_position_at(const LaneWindow *window, int x);
