/* Lemma 14: a ball holds few points of a net. */
#ifndef GP2P_GEOM_PACKING_H
#define GP2P_GEOM_PACKING_H

#include "base/int_lists.h"
#include "geom/kdtree.h"
#include "geom/net.h"

/* A net, indexed for ball queries. */
typedef struct {
    const Net *net;
    const Problem *problem;
    KdTree *tree;   /* of the net's points; NULL if it is not by positions */
    IntLists cells; /* for each site that is a net point, the sites of its cell */
} Packing;

/* Returns false without memory. Free the packing either way. */
bool packing_build(Packing *packing, const Net *net, const Problem *problem, bool by_positions);
void packing_free(Packing *packing);

/* Lists B(centre, radius) ∩ N, measured between positions. Without positions, that is
 * the whole net. Returns false without memory. */
bool packing_ball(const Packing *packing, int centre, double radius, IntVec *points);

/* The lemma's bound on that count for a (delta * radius)-net, with delta up to 2: (4 / delta)^D. */
double packing_bound(double delta, int dimension);

#endif
