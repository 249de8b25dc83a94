/* A smaller network made from another by buying some links and ruling out others. Reductions,
 * windows and recombination all work this way. */
#ifndef GP2P_SEARCH_PATHS_PATH_MINOR_H
#define GP2P_SEARCH_PATHS_PATH_MINOR_H

#include "base/budget.h"
#include "graph/minor.h"
#include "search/paths/path_network.h"

/* It must stay at its address. */
typedef struct {
    Minor minor;
    PathNetwork network;
    Graph graph;
    int *minor_link; /* for each of the graph's links */
} PathMinor;

/* Takes a fate for each of the parent's links, or NULL to keep all. The kept and bought links must
 * hold a feasible layout. The minor is then reduced, which keeps its optimum. Returns false without
 * memory. Free the minor either way. */
bool path_minor_build(PathMinor *minor, const PathNetwork *parent, const Fate *fates,
                      Budget *budget);
void path_minor_free(PathMinor *minor);

/* These set links only, and return false without memory. A feasible layout of the minor lifts to
 * a feasible one of the parent. One of the parent, restricted to the minor, may need mending. */
bool path_minor_lift(const PathMinor *minor, const PathLayout *layout, PathLayout *lifted);
bool path_minor_restrict(const PathMinor *minor, const PathLayout *layout, PathLayout *restricted);

#endif
