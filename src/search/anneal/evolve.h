/* A memetic search for up to some thousands of sites. It keeps a pool of layouts. Each episode
 * anneals one, prunes it by the tree DP, and crosses it with its parent and with the best. */
#ifndef GP2P_SEARCH_ANNEAL_EVOLVE_H
#define GP2P_SEARCH_ANNEAL_EVOLVE_H

#include "core/graph.h"
#include "core/run.h"

typedef struct {
    const Graph *graph;
    const int64_t *charge;
    Run *run; /* unless NULL, it is offered each better layout, and its own are taken up */
    uint64_t seed;
    const Hints *hints; /* in place of the run's; may be NULL */
} Evolution;

/* Improves a feasible forest until the budget, which has a limit, is spent. Returns false without
 * memory. */
bool evolve(const Evolution *evolution, LinkList *best, Budget *budget);

#endif
