/* Which arcs the annealer tries, and how often. */
#ifndef GP2P_SEARCH_ANNEAL_PROPOSALS_H
#define GP2P_SEARCH_ANNEAL_PROPOSALS_H

#include <stdint.h>

#include "core/graph.h"
#include "core/hints.h"

#define PROPOSALS 32

/* For each site, some places in its list of arcs, of which the likelier ones stand more often. */
typedef uint8_t Proposals[PROPOSALS];

/* For each link, the value that the hints give it. One that they name has a little even so, and one
 * at a free link has NaN, as they do not tell those apart. Returns NULL without memory. */
float *hinted_values(const Graph *graph, const Hints *hints, Arena *arena);

/* `values` may be NULL. Returns NULL without memory. */
Proposals *proposals_new(const Graph *graph, const int64_t *charge, const float *values,
                         Arena *arena);

#endif
