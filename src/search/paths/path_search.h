/* The search by shortest paths, for instances where most sites are junctions. */
#ifndef GP2P_SEARCH_PATHS_PATH_SEARCH_H
#define GP2P_SEARCH_PATHS_PATH_SEARCH_H

#include "core/graph.h"
#include "core/run.h"

/* Improves the run's layout on the calling thread,
 * until the budget is spent or reductions leave nothing to choose. Offers each better layout, and
 * takes up those that others offer. Different streams search differently. Returns false without
 * memory. */
bool path_search(Run *run, const Graph *graph, Budget *budget, uint64_t stream);

/* Offers one layout of shortest paths, whatever is left of the run's budget. Returns false without
 * memory. */
bool path_first_layout(Run *run, const Graph *graph);

#endif
