/* A smaller network made from another by buying some links and ruling out others. Reductions,
 * windows and recombination all work this way. */
#ifndef GP2P_SEARCH_PATHS_MINOR_H
#define GP2P_SEARCH_PATHS_MINOR_H

#include "base/budget.h"
#include "search/paths/path_network.h"

/* What becomes of a link. Any other fate is the index of a link that it is part of. */
enum {
    FATE_DROPPED = -1,
    FATE_BOUGHT = -2 /* its ends become one site, with their charges summed */
};

/* It must stay at its address. */
typedef struct {
    PathNetwork network;
    Graph graph;
    int *fate; /* for each link of the parent; indices are the minor's */
    int parent_link_count;
    Arena arena;
} Minor;

/* Takes a fate for each of the parent's links, a kept link's being its own index, and uses that
 * array for its own. The kept and bought links must hold a feasible layout. The minor is then
 * reduced, which keeps its optimum. Returns false without memory. Free the minor either way. */
bool minor_build(Minor *minor, const PathNetwork *parent, int *fate, Budget *budget);
void minor_free(Minor *minor);

/* These set links only, and return false without memory. A feasible layout of the minor lifts to
 * a feasible one of the parent. One of the parent, restricted to the minor, may need mending. */
bool minor_lift(const Minor *minor, const PathLayout *layout, PathLayout *lifted);
bool minor_restrict(const Minor *minor, const PathLayout *layout, PathLayout *restricted);

#endif
