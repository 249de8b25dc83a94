/* Local search on a large instance, region by region.
 *
 * A round splits the graph into random regions, and keeps the links between them with their flows.
 * A region, with those flows as supplies and demands at its border, is a small instance of its
 * own: whatever layouts the regions get, together they are feasible. */
#ifndef GP2P_SEARCH_ANNEAL_REGIONS_H
#define GP2P_SEARCH_ANNEAL_REGIONS_H

#include "core/graph.h"
#include "core/run.h"

/* Improves the run's layout until the budget is spent. The idle threads of the caller's team
 * take regions too. Returns false without memory. */
bool search_regions(Run *run, const Graph *graph, Budget *budget, uint64_t seed);

#endif
