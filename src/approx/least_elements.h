/* Cohen's least-element lists. Some sites, the centres, are ranked. A site's list holds each centre
 * that is nearer to it than all centres of lower rank. For a random ranking its expected length is
 * logarithmic, and it tells the first centre within any radius without a distance matrix. */
#ifndef GP2P_APPROX_LEAST_ELEMENTS_H
#define GP2P_APPROX_LEAST_ELEMENTS_H

#include "base/budget.h"
#include "core/graph.h"
#include "core/problem.h"

typedef struct {
    double distance;
    int centre; /* its rank */
    int nearer; /* the next entry of the list, or -1 */
    /* In a graph: the first link of the way to the centre, and the entry at its other end. Both
     * are -1 at the centre, and once the way has been taken. */
    int via, onward;
} LeastElement;

typedef struct {
    VEC(LeastElement) entries;
    int *first, *last; /* each site's farthest entry and its nearest, or -1 */
    Arena arena;
} LeastElements;

/* These return false without memory. Free the lists either way. The first lists every site, by
 * shortest paths. The second lists the centres alone, by the distances of their positions. Both
 * leave the lists unfinished if the budget ends. */
bool least_elements_in_graph(LeastElements *lists, const Graph *graph, const int *centres,
                             int count, Budget *budget);
bool least_elements_in_space(LeastElements *lists, const Problem *problem, const int *centres,
                             int count, Budget *budget);
void least_elements_free(LeastElements *lists);

/* Appends an entry's way to its centre, as far as no earlier call has. */
bool least_elements_take_way(LeastElements *lists, const Graph *graph, int entry, LinkList *links);

#endif
