#include "geom/packing.h"

#include <string.h>

bool packing_build(Packing *packing, const Net *net, const Problem *problem, bool by_positions) {
    *packing = (Packing){.net = net, .problem = problem};
    if (!int_lists_group(&packing->cells, &net->cell_of, problem->site_count))
        return false;
    if (!by_positions)
        return true;
    size_t size = sizeof(double) * (size_t)problem->dimension;
    char *positions = malloc(size * (size_t)net->points.count);
    for (int i = 0; positions && i < net->points.count; i++)
        memcpy(positions + size * i, problem_position(problem, net->points.at[i]), size);
    if (positions)
        packing->tree = kdtree_build((double *)positions, net->points.count, problem->dimension);
    free(positions);
    return packing->tree != NULL;
}

void packing_free(Packing *packing) {
    kdtree_free(packing->tree);
    int_lists_free(&packing->cells);
}

static bool list_point(void *points, Neighbour neighbour) {
    return VEC_PUSH((IntVec *)points, neighbour.point);
}

bool packing_ball(const Packing *packing, int centre, double radius, IntVec *points) {
    const IntVec *all = &packing->net->points;
    points->count = 0;
    if (!VEC_RESERVE(points, all->count))
        return false;
    if (packing->tree)
        kdtree_ball(packing->tree, problem_position(packing->problem, centre), radius, list_point,
                    points);
    for (; !packing->tree && points->count < all->count; points->count++)
        points->at[points->count] = points->count;
    for (int i = 0; i < points->count; i++)
        points->at[i] = all->at[points->at[i]];
    return true;
}

/* Balls of radius delta / 2 around the net's points are disjoint, and lie in a ball of radius 2. */
double packing_bound(double delta, int dimension) {
    return pow(4 / delta, dimension);
}
