/* Theorem 15: a layout from which no link can be dropped. With equal costs and charges of +1 and
 * -1 it costs at most twice the optimum. */
#ifndef GP2P_APPROX_MINIMAL_H
#define GP2P_APPROX_MINIMAL_H

#include "core/run.h"

extern const Algorithm algorithm_minimal;

/* Reduces links whose components are all feasible to a minimal feasible part of their minimum
 * spanning forest, in linear time. Returns false without memory. */
bool links_make_minimal(LinkList *links, const int64_t *charge, int site_count);

#endif
