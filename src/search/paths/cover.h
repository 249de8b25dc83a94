/* A start for graphs whose charged sites hang on junctions that each reach many of them. A cheap
 * layout uses few of those, which is a set cover, and moves of paths rarely save a whole one. */
#ifndef GP2P_SEARCH_PATHS_COVER_H
#define GP2P_SEARCH_PATHS_COVER_H

#include "search/paths/searcher.h"

/* Whether the network is of that kind. */
bool cover_may_help(const PathNetwork *network);

/* Seeks few junctions that reach every demand whose neighbours are all junctions. Then sets the
 * searcher's `costs` so that a construction prefers them. Returns false without memory. */
bool cover_set_costs(Searcher *searcher, int64_t work);

#endif
