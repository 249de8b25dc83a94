/* What the path search works on: a graph with charges, and layouts as lists of its links. */
#ifndef GP2P_SEARCH_PATHS_PATH_NETWORK_H
#define GP2P_SEARCH_PATHS_PATH_NETWORK_H

#include "base/tolerance.h"
#include "core/graph.h"

/* Every connected part of the graph has a total charge of at least zero. */
typedef struct {
    const Graph *graph;
    const int64_t *charge;
    IntVec charged;     /* the sites that are no junctions, greatest charge first */
    bool balanced;      /* the total charge is zero, and so is that of every feasible component */
    bool single_supply; /* the layout is one Steiner tree on the charged sites */
} PathNetwork;

typedef struct {
    IntVec links; /* indices into the graph's links */
    double cost;  /* infinite for a layout that the budget left unfinished */
} PathLayout;

/* Borrows the graph and the charges. Returns false without memory. Free the network either way. */
bool path_network_init(PathNetwork *network, const Graph *graph, const int64_t *charge);
void path_network_free(PathNetwork *network);

/* The work of one look at every site and arc. */
static inline int64_t network_size(const PathNetwork *network) {
    return network->graph->site_count + 2 * (int64_t)network->graph->links.count;
}

/* Returns false without memory. */
bool layout_copy(PathLayout *copy, const PathLayout *layout);

static inline void layout_free(PathLayout *layout) {
    VEC_FREE(&layout->links);
}

#endif
