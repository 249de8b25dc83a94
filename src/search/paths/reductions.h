/* Quick reductions that keep the cost of the optimum, whatever the charges. */
#ifndef GP2P_SEARCH_PATHS_REDUCTIONS_H
#define GP2P_SEARCH_PATHS_REDUCTIONS_H

#include "search/paths/minor.h"

typedef struct {
    int *fate;   /* for each link; a path through junctions has one of its links as their fate */
    Link *links; /* where that link has the whole path's ends and cost */
    int removed; /* how many links are not their own fate */
    Arena arena;
} Reduction;

/* One round, in linear time:
 * - a link goes if a detour of two links is cheaper;
 * - a junction with one link loses it, and one with two is bypassed;
 * - a site that needs a link, and has only one, buys it;
 * - in a Steiner tree, a terminal buys its cheapest link if that leads to another terminal.
 * Returns false without memory. Free the reduction either way. */
bool reduction_find(Reduction *reduction, const PathNetwork *network, Budget *budget);
void reduction_free(Reduction *reduction);

#endif
