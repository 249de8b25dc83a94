/* The elite pool and recombination, after Pajor, Uchoa and Werneck, "A robust and scalable
 * algorithm for the Steiner problem in graphs". */
#ifndef GP2P_SEARCH_PATHS_POOL_H
#define GP2P_SEARCH_PATHS_POOL_H

#include "search/paths/searcher.h"

enum {
    POOL_SIZE = 12
};

/* Good layouts that differ. A zeroed Pool is empty. */
typedef struct {
    PathLayout members[POOL_SIZE];
    int count;
} Pool;

/* Copies a finished layout in, unless it is there. In a full pool it replaces the most similar of
 * the members that cost no less, if any. Returns false without memory. */
bool pool_add(Pool *pool, const Searcher *searcher, const PathLayout *layout);
/* The cheapest member of a pool that is not empty. */
const PathLayout *pool_best(const Pool *pool);
/* Leaves the pool empty. */
void pool_free(Pool *pool);

/* Replaces a layout by the best found among its own sites and another layout's, which costs no
 * more than either. Returns false without memory. */
bool recombine(Searcher *searcher, PathLayout *layout, const PathLayout *other);

#endif
