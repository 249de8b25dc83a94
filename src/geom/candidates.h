/* The sparse graph that algorithms work on. */
#ifndef GP2P_GEOM_CANDIDATES_H
#define GP2P_GEOM_CANDIDATES_H

#include "base/budget.h"
#include "core/graph.h"
#include "core/problem.h"

/* For a graph instance, its own links. For points: each site's `neighbours` nearest sites, a
 * Euclidean minimum spanning tree and the listed links, with graph->reach set unless that is
 * every pair. Links around any obstacles replace those through them. Returns false without memory.
 * Free the graph either way. */
bool candidate_graph(Graph *graph, const Problem *problem, int neighbours, int threads);

/* The same, but where the search for neighbours is slow, above three dimensions, the budget's
 * deadline or a stop makes the graph rough. Sites that are near in number should then be near in
 * space. */
bool candidate_graph_in_time(Graph *graph, const Problem *problem, int neighbours, int threads,
                             const Budget *budget);

/* Appends the candidate links among some distinct sites. Returns false without memory. */
bool candidates_among(LinkList *links, const Problem *problem, const IntVec *sites, int neighbours);

/* Sets the costs of new links between points. */
void candidate_costs(const Problem *problem, LinkList *links, int threads);

#endif
