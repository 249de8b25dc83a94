/* Local search for any instance. */
#ifndef GP2P_SEARCH_SEARCH_H
#define GP2P_SEARCH_SEARCH_H

#include "core/graph.h"
#include "core/run.h"

/* Offers the tree DP's choice from the graph's minimum spanning forest. Returns false without
 * memory. */
bool search_first_layout(Run *run, const Graph *graph);

/* Whether one search_improve keeps a whole team busy. If not, run one on each thread. */
bool search_is_parallel(const Graph *graph);

/* Improves the run's layout with the graph's links until the budget, which has a limit, is spent.
 * Different streams search differently. Returns false without memory. */
bool search_improve(Run *run, const Graph *graph, Budget *budget, uint64_t stream);

/* The part of search_improve that further threads of a parallel search must run themselves. */
bool search_assist(Run *run, const Graph *graph, Budget *budget, uint64_t stream);

/* Offers the run the cross of its layout with another. Returns false without memory. */
bool search_cross(Run *run, const LinkList *other);

#endif
