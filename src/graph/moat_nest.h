/* The moats of a finished growth, arranged to tell in logarithmic time which lie around a site or a
 * pair of sites. */
#ifndef GP2P_GRAPH_MOAT_NEST_H
#define GP2P_GRAPH_MOAT_NEST_H

#include "base/tolerance.h"
#include "graph/moats.h"

typedef struct {
    /* For each cluster: its own moat and those around it, right to one rounding. */
    double *around;
    double *residue; /* what that rounding left out */
    /* The merges as a forest by size, without compression: a node joined `up` in cluster `at`. */
    int *up, *at;
    Arena arena;
} MoatNest;

/* Returns false without memory. Free the nest either way. */
bool moat_nest_init(MoatNest *nest, int node_count);
void moat_nest_free(MoatNest *nest);
/* Takes in a growth, in near-linear time. */
void moat_nest_update(MoatNest *nest, const Moats *moats);

/* The dual variables of the moats that surround both sites. */
static inline double moat_nest_shared(const MoatNest *nest, int u, int v) {
    int cluster = u;
    while (u != v) {
        if (nest->at[u] > nest->at[v])
            SWAP(int, u, v);
        if (nest->up[u] < 0)
            return 0;
        cluster = nest->at[u];
        u = nest->up[u];
    }
    return nest->around[cluster];
}

/* The moats around two sites together, less the share that counts as noise. */
static inline double moat_nest_both(double around, double other_around) {
    return (around + other_around) * (1 - MOAT_OVERLAP_NOISE);
}

#endif
