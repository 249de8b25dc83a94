/* The search behind moat_pricing.h: a kd-tree whose boxes also sum up the moats around their
 * sites. A plain ball query would visit every pair inside a wide moat. */
#ifndef GP2P_GRAPH_MOAT_BOXES_H
#define GP2P_GRAPH_MOAT_BOXES_H

#include "core/problem.h"
#include "graph/moat_nest.h"

typedef struct MoatBoxes MoatBoxes;

/* For a point instance and a nest that outlives the boxes. Returns NULL without memory. */
MoatBoxes *moat_boxes_new(const Problem *problem, const MoatNest *nest);
void moat_boxes_free(MoatBoxes *boxes);

/* Follows an update of the nest, in near-linear time. */
void moat_boxes_update(MoatBoxes *boxes);

typedef struct {
    Link link;
    double excess; /* of the moats that the link crosses over its cost; 0 if there is none */
    int64_t work;
} Overlap;

/* The most overpaid link at one site. Ranks run over the sites in an order that suits the cache. */
Overlap moat_boxes_worst(const MoatBoxes *boxes, int rank);

#endif
