#include "sim/check/graph.h"

#include <stdlib.h>

static uint32_t number_label(Graph *graph, Actors actors, Shuffle shuffle) {
    const Label label = {actors, shuffle};
    graph->labels.width = sizeof label;
    return intern_add(&graph->labels, &label, sizeof label);
}

void graph_add_vertex(Graph *graph, uint32_t state, uint32_t node, Actors runnable) {
    while (graph->vertex_of.count <= state)
        ARRAY_PUSH(graph->vertex_of, 0);
    const uint32_t label = number_label(graph, runnable, SHUFFLE_NONE);
    ARRAY_PUSH(graph->vertices, (Vertex){state, node, label, (uint32_t)graph->edges.count});
    graph->vertex_of.items[state] = (uint32_t)graph->vertices.count;
}

void graph_add_edge(Graph *graph, const Move *move) {
    const uint32_t label = number_label(graph, move->stepped, move->shuffle);
    ARRAY_PUSH(graph->edges, (Edge){move->state, label});
}

void graph_clear(Graph *graph) {
    for (size_t vertex = 0; vertex < graph->vertices.count; vertex++)
        graph->vertex_of.items[graph->vertices.items[vertex].state] = 0;
    graph->vertices.count = graph->edges.count = 0;
}

void graph_free(Graph *graph) {
    free(graph->vertices.items);
    free(graph->edges.items);
    free(graph->vertex_of.items);
    free(graph->in_loop.items);
    intern_free(&graph->labels);
}

/* It counts the room that the search for a loop will need. */
size_t graph_bytes(const Graph *graph) {
    return graph->vertices.count * (sizeof(Vertex) + 6 * sizeof(uint32_t)) +
           graph->edges.count * sizeof(Edge) + graph->vertex_of.count * sizeof(uint32_t) +
           intern_memory(&graph->labels);
}

typedef struct {
    const Graph *graph;
    uint32_t start, at;
    Actors runnable, stepped;
    Indices *edges;
} Walk;

static Actors still_owed(const Walk *walk) {
    return (Actors){.threads = walk->runnable.threads & ~walk->stepped.threads,
                    .cores = walk->runnable.cores & ~walk->stepped.cores};
}

static bool is_goal(const Walk *walk, uint32_t edge) {
    const Actors owed = still_owed(walk),
                 steps = graph_label(walk->graph, walk->graph->edges.items[edge].label).actors;
    if (owed.threads || owed.cores)
        return (owed.threads & steps.threads) || (owed.cores & steps.cores);
    return graph_target(walk->graph, edge) == walk->start;
}

static void join(Actors *all, Actors more) {
    all->threads |= more.threads;
    all->cores |= more.cores;
}

static void follow(Walk *walk, uint32_t edge) {
    const Graph *graph = walk->graph;
    ARRAY_PUSH(*walk->edges, edge);
    walk->at = graph_target(graph, edge);
    join(&walk->stepped, graph_label(graph, graph->edges.items[edge].label).actors);
    join(&walk->runnable, graph_label(graph, graph->vertices.items[walk->at].label).actors);
}

typedef struct {
    uint32_t vertex, edge, previous;
} Visit;

/* Breadth first, to the nearest step that is owed, or home if none is. */
static void walk_to_goal(Walk *walk) {
    const Graph *graph = walk->graph;
    bool *visited = alloc_zeroed(graph->vertices.count, sizeof *visited);
    ARRAY(Visit) queue = {0};
    ARRAY_PUSH(queue, (Visit){walk->at, 0, 0});
    bool found = false;
    for (uint32_t index = 0; !found && index < queue.count; index++) {
        const uint32_t vertex = queue.items[index].vertex;
        for (uint32_t edge = graph->vertices.items[vertex].first_edge;
             !found && edge < graph_end_of_edges(graph, vertex); edge++) {
            const uint32_t target = graph_target(graph, edge);
            if (target == NO_VERTEX || !graph->in_loop.items[target])
                continue;
            found = is_goal(walk, edge);
            if (found || !visited[target])
                ARRAY_PUSH(queue, (Visit){target, edge, index});
            visited[target] = true;
        }
    }
    Indices backwards = {0};
    for (size_t index = queue.count - 1; index; index = queue.items[index].previous)
        ARRAY_PUSH(backwards, queue.items[index].edge);
    while (backwards.count)
        follow(walk, backwards.items[--backwards.count]);
    free(backwards.items);
    free(queue.items);
    free(visited);
}

void graph_trace_fair_loop(const Graph *graph, uint32_t start, Indices *edges) {
    Walk walk = {graph, start, start, graph_label(graph, graph->vertices.items[start].label).actors,
                 .edges = edges};
    do
        walk_to_goal(&walk);
    while (walk.at != start || still_owed(&walk).threads || still_owed(&walk).cores);
}
