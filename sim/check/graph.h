/* The moves that can repeat for ever, and the search for a fair loop among them. */
#pragma once

#include "sim/check/space.h"

/* Of an edge: who steps. Of a vertex: who could. */
typedef struct {
    Actors actors;
    Shuffle shuffle;
    uint64_t cost;
} Label;

typedef struct {
    uint32_t state, label;
} Edge;

typedef struct {
    uint32_t state, node, label;
    uint32_t first_edge;
} Vertex;

/* All zeros is empty. A state that is no vertex has no edges. */
typedef struct {
    ARRAY(Vertex) vertices;
    ARRAY(Edge) edges;
    ARRAY(uint32_t) vertex_of; /* by state, plus 1 */
    Intern labels;
    ARRAY(uint32_t)
    fair_part;    /* by vertex: the number of its part, if that has a fair loop; or 0 */
    bool starves; /* a loop is unfair only to a queued thread, and no switch leads out */
} Graph;

void graph_add_vertex(Graph *graph, uint32_t state, uint32_t node, Actors runnable);
void graph_add_edge(Graph *graph, const Move *move, uint64_t cost); /* from the newest vertex */
void graph_clear(Graph *graph);
void graph_free(Graph *graph);
size_t graph_bytes(const Graph *graph);

static inline Label graph_label(const Graph *graph, uint32_t label) {
    Label copy;
    memcpy(&copy, intern_bytes(&graph->labels, label), sizeof copy);
    return copy;
}

static inline uint32_t graph_end_of_edges(const Graph *graph, uint32_t vertex) {
    return vertex + 1 < graph->vertices.count ? graph->vertices.items[vertex + 1].first_edge
                                              : (uint32_t)graph->edges.count;
}

#define NO_VERTEX UINT32_MAX

static inline uint32_t graph_target(const Graph *graph, uint32_t edge) {
    const uint32_t state = graph->edges.items[edge].state;
    return state < graph->vertex_of.count ? graph->vertex_of.items[state] - 1 : NO_VERTEX;
}

/* fair.c: the first vertex that lies on a loop in which everyone who could run does; or NO_VERTEX.
 */
uint32_t graph_find_fair_loop(Graph *graph, unsigned core_count);

typedef ARRAY(uint32_t) Indices;

/* loop.c. These give a fair loop from such a vertex, as edges; no move may have shuffled the cores.
 */
void graph_trace_fair_loop(const Graph *graph, uint32_t start, Indices *edges);

/* The cheapest, if it costs less than `*cost`, which it then sets. It gives up when `*work` is 0.
 */
bool graph_cheapest_fair_loop(const Graph *graph, uint32_t start, uint64_t *cost, size_t *work,
                              Indices *edges);
