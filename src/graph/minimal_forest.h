/* Forests from which no link can be dropped. */
#ifndef GP2P_GRAPH_MINIMAL_FOREST_H
#define GP2P_GRAPH_MINIMAL_FOREST_H

#include "core/forest.h"

/* Reduces links whose components are all feasible to a minimal feasible part of their minimum
 * spanning forest, in linear time. Returns false without memory. */
bool links_make_minimal(LinkList *links, const int64_t *charge, int site_count);

#endif
