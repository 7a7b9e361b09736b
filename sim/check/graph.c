#include "sim/check/graph.h"

#include <stdlib.h>

static uint32_t number_label(Graph *graph, Actors actors, Shuffle shuffle, uint64_t cost) {
    const Label label = {actors, shuffle, cost};
    graph->labels.width = sizeof label;
    return intern_add(&graph->labels, &label, sizeof label);
}

void graph_add_vertex(Graph *graph, uint32_t state, uint32_t node, Actors runnable) {
    while (graph->vertex_of.count <= state)
        ARRAY_PUSH(graph->vertex_of, 0);
    const uint32_t label = number_label(graph, runnable, SHUFFLE_NONE, 0);
    ARRAY_PUSH(graph->vertices, (Vertex){state, node, label, (uint32_t)graph->edges.count});
    graph->vertex_of.items[state] = (uint32_t)graph->vertices.count;
}

void graph_add_edge(Graph *graph, const Move *move, uint64_t cost) {
    const uint32_t label = number_label(graph, move->stepped, move->shuffle, cost);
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
    free(graph->fair_part.items);
    intern_free(&graph->labels);
}

/* It counts the room that the search for a loop will need. */
size_t graph_bytes(const Graph *graph) {
    return graph->vertices.count * (sizeof(Vertex) + 6 * sizeof(uint32_t)) +
           graph->edges.count * sizeof(Edge) + graph->vertex_of.count * sizeof(uint32_t) +
           intern_memory(&graph->labels);
}
