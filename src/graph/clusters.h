/* The clusters that short links join, and the cheapest link between each two. */
#ifndef GP2P_GRAPH_CLUSTERS_H
#define GP2P_GRAPH_CLUSTERS_H

#include "core/graph.h"
#include "core/problem.h"

typedef struct {
    int from, to; /* clusters */
    Link link;    /* between sites */
    double least; /* no link between the two clusters costs less */
} ClusterBridge;

typedef struct {
    int count;
    int *cluster_of;
    int64_t *charge;
    LinkList inner;             /* a spanning tree of each */
    VEC(ClusterBridge) bridges; /* the cheapest first */
    Arena arena;
} Clusters;

/* Joins the sites along the links of `tree` that cost at most `threshold`. There must be no
 * obstacles, and it takes time in the sites times the clusters. Returns false without memory. Free
 * the clusters either way. */
bool clusters_find(Clusters *clusters, const Problem *problem, const LinkList *tree,
                   double threshold);
void clusters_free(Clusters *clusters);

#endif
