/* How supply reaches demand in a layout. */
#ifndef GP2P_CORE_FLOWS_H
#define GP2P_CORE_FLOWS_H

#include "core/forest.h"

/* Sets each link's flow from u to v, which is negative if it runs the other way. With the trees
 * hung from roots, a subtree that is short gets just what it lacks, and a site draws on its own
 * supply before its children's. Returns false without memory. */
bool forest_flows(const LinkList *forest, const int64_t *charge, int site_count, int64_t *flow);
/* The same, but among all flows that meet the demands it finds one of least total flow times link
 * cost. Takes O(n log^2 n) expected time. */
bool forest_least_flows(const LinkList *forest, const int64_t *charge, int site_count,
                        int64_t *flow);

#endif
