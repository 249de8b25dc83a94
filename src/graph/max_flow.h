/* Maximum flows and minimum cuts with real capacities, by Dinic's algorithm. The search starts at
 * the sink and costs time only in the nodes it reaches, so one network serves many small flows. */
#ifndef GP2P_GRAPH_MAX_FLOW_H
#define GP2P_GRAPH_MAX_FLOW_H

#include "base/arena.h"
#include "base/vec.h"

typedef struct {
    int to, next; /* `next` leaves the same node, or is -1. Arc i ^ 1 is arc i reversed */
    double capacity, spare;
} FlowArc;

typedef struct {
    int node_count;
    double tolerance; /* an arc with no more spare capacity than this is full; 0 at first */
    int64_t work;     /* arcs looked at so far */
    VEC(FlowArc) arcs;
    int *first; /* for each node, an arc that leaves it, or -1 */
    /* After flow_sink_side or flow_source_side: the nodes of that side. */
    int *side, side_count;
    int *level, *current, *path;
    Arena arena;
} FlowNetwork;

/* A network without arcs. Returns false without memory. Free the network either way. */
bool flow_init(FlowNetwork *network, int node_count);
void flow_free(FlowNetwork *network);
void flow_remove_arcs(FlowNetwork *network);

/* Adds an arc and its reverse, each with a capacity that may be 0 or infinite. Returns the index
 * of the first, or -1 without memory. */
int flow_add_arc(FlowNetwork *network, int from, int to, double capacity, double back_capacity);

/* Changes a capacity and keeps the flow, which must still fit unless flow_reset follows. */
void flow_set_capacity(FlowNetwork *network, int arc, double capacity);
/* Takes all flow away. */
void flow_reset(FlowNetwork *network);

/* Sends up to `limit` more between two distinct nodes, and returns how much it sent. The limit may
 * be infinite if some cut is finite. */
double flow_augment(FlowNetwork *network, int source, int sink, double limit);

/* Find the nodes that can still send to the sink, or receive from the source, and return their
 * number. After a maximum flow these are the smallest sides of a minimum cut. They are listed in
 * network->side, and known to flow_on_side, until the next flow or side is computed. */
int flow_sink_side(FlowNetwork *network, int sink);
int flow_source_side(FlowNetwork *network, int source);

static inline bool flow_on_side(const FlowNetwork *network, int node) {
    return network->level[node] > 0;
}

/* The net flow along an arc of finite capacity. */
static inline double flow_along(const FlowNetwork *network, int arc) {
    return network->arcs.at[arc].capacity - network->arcs.at[arc].spare;
}

#endif
