/* A kd-tree on points in 1 to 16 dimensions: libkdtree behind a C interface, or above 4 dimensions
 * a tree of tiles. Coincident points are fine. Queries may run on several threads at once. */
#ifndef GP2P_GEOM_KDTREE_H
#define GP2P_GEOM_KDTREE_H

#include <stdbool.h>

#include "geom/kdtree_kernels.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct KdTree KdTree;

typedef struct {
    int point;
    double squared_distance;
} Neighbour;

/* Copies `count` points of `dimension` coordinates each. Returns NULL without memory. */
KdTree *kdtree_build(const double *points, int count, int dimension);
/* The same with a kernel that this processor has. Every answer is the same with each. */
KdTree *kdtree_build_with(const double *points, int count, int dimension, TileKernel kernel);
void kdtree_free(KdTree *tree);

/* Finds the k points nearest to `query`, nearest first. Returns how many there are. */
int kdtree_nearest(const KdTree *tree, const double *query, int k, Neighbour *found);

/* Calls `visit` for each point within `radius` of `centre`, the boundary included, until it
 * returns false. Returns false in that case. */
typedef bool KdVisitor(void *context, Neighbour neighbour);
bool kdtree_ball(const KdTree *tree, const double *centre, double radius, KdVisitor *visit,
                 void *context);

/* Gives each point a colour, from 0 up, for kdtree_nearest_foreign. `colours` must outlive those
 * queries. Takes linear time. */
void kdtree_paint(KdTree *tree, const int *colours);
/* The nearest point of another colour that is nearer than sqrt(squared_limit), or point -1. */
Neighbour kdtree_nearest_foreign(const KdTree *tree, const double *query, int colour,
                                 double squared_limit);

#ifdef __cplusplus
}
#endif

#endif
