/* Which arcs the annealer tries, and how often. */
#ifndef GP2P_SEARCH_ANNEAL_PROPOSALS_H
#define GP2P_SEARCH_ANNEAL_PROPOSALS_H

#include <stdint.h>

#include "core/graph.h"

#define PROPOSALS 32

/* For each site, some places in its list of arcs, of which the likelier ones stand more often. */
typedef uint8_t Proposals[PROPOSALS];

/* Returns NULL without memory. */
Proposals *proposals_new(const Graph *graph, const int64_t *charge, Arena *arena);

#endif
