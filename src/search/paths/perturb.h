/* Iterated local search: ways to get past a local optimum by redoing one part of the layout. */
#ifndef GP2P_SEARCH_PATHS_PERTURB_H
#define GP2P_SEARCH_PATHS_PERTURB_H

#include "graph/minor.h"
#include "search/paths/searcher.h"

/* Improves a finished layout for about this much work, and never makes it dearer. A small layout
 * is annealed; a large one is improved window by window. Returns false without memory. */
bool perturb(Searcher *searcher, PathLayout *layout, int64_t work);

/* The same on a minor of the searcher's network, given by the fates of path_minor_build, which must
 * keep the layout. The work is in looks at the whole minor. */
bool perturb_minor(Searcher *searcher, PathLayout *layout, const Fate *fate, int64_t looks);

#endif
