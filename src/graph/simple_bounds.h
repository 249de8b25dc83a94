/* The lower bounds that the paper's own proofs use. They take near-linear time. */
#ifndef GP2P_GRAPH_SIMPLE_BOUNDS_H
#define GP2P_GRAPH_SIMPLE_BOUNDS_H

#include "core/graph.h"
#include "core/problem.h"

/* Lemma 19's nu: the least cost such that the links up to it serve every demand. The optimum on
 * these links lies between nu and n * nu. Infinite if they are infeasible. Returns false without
 * memory. */
bool bottleneck_cost(const LinkList *links, const int64_t *charge, int site_count, double *nu);

/* No link of the site costs less, candidate or not. */
double cheapest_link(const Graph *graph, int site);

/* Theorem 15's bound, for any costs: flow enters each demand through a link of its own. `graph`
 * holds the problem's candidate links. */
double entry_bound(const Problem *problem, const Graph *graph);

/* The greatest of those two, and of the entry bound's mirror image: flow leaves each supply that is
 * drawn on through a link of its own. Holds for the whole problem. Returns false without memory. */
bool simple_bound(const Problem *problem, const Graph *graph, double *bound);

#endif
