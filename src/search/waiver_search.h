/* Local search under a limit on waivers. */
#ifndef GP2P_SEARCH_WAIVER_SEARCH_H
#define GP2P_SEARCH_WAIVER_SEARCH_H

#include "core/graph.h"
#include "core/run.h"

/* Anneals the run's layout again and again, until the budget is spent. `price` is what a waived
 * unit should cost for the limit to be just met. `start`, unless NULL, is a layout for the first
 * episodes, and may waive too much. Returns false without memory. */
bool search_within_limit(Run *run, const Graph *graph, double price, const LinkList *start,
                         Budget *budget, uint64_t stream);

/* Improves a guess of that price, by annealing without the limit and correcting the price on the
 * way. Leaves its last layout, at the true costs, in `layout`. */
bool tune_waiver_price(Run *run, const Graph *graph, double *price, LinkList *layout,
                       Budget *budget);

/* Gives the waivers' links among these the costs of the graph's, plus a price for each unit. */
void price_waivers(LinkList *links, const Problem *problem, const Graph *graph, double price);

#endif
