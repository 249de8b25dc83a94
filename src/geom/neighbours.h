/* Each point's nearest points, and the Euclidean minimum spanning tree that they speed up.
 * Pendants take no part. */
#ifndef GP2P_GEOM_NEIGHBOURS_H
#define GP2P_GEOM_NEIGHBOURS_H

#include "base/budget.h"
#include "core/problem.h"
#include "geom/kdtree.h"

typedef struct {
    const Problem *problem;
    KdTree *tree;
    int k;                /* as asked for, or all the other sites if they are fewer */
    int *nearest;         /* k a site, nearest first */
    double *horizon;      /* no other site is nearer than this; infinite if there is none */
    const Budget *budget; /* whose deadline or stop cuts the searches short; or NULL */
    atomic_bool is_rough; /* it did: some lists hold merely near sites, and the tree is any */
    Arena arena;
} Neighbours;

/* Returns false without memory. Free the neighbours either way. */
bool neighbours_find(Neighbours *neighbours, const Problem *problem, int k, int threads,
                     const Budget *budget);
void neighbours_free(Neighbours *neighbours);

static inline const int *neighbours_of(const Neighbours *neighbours, int site) {
    return neighbours->nearest + (size_t)site * (size_t)neighbours->k;
}

/* Appends a minimum spanning tree of the positions, with distances as costs, by Borůvka's
 * algorithm. Returns false without memory. */
bool neighbours_spanning_tree(Neighbours *neighbours, LinkList *links);

#endif
