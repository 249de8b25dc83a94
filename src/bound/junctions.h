/* Points of which most are junctions. The cuts must then be much larger than the distance to a
 * site's nearest neighbours, and the usual candidate links do not reach that far. */
#ifndef GP2P_BOUND_JUNCTIONS_H
#define GP2P_BOUND_JUNCTIONS_H

#include "core/graph.h"
#include "core/run.h"

/* Builds a graph with more neighbours, if that helps and the budget allows it; else leaves it
 * without sites. Where that is not enough, raises the run's bound to the Steiner ratio times a
 * bound without the junctions. Returns false without memory. Free the graph either way. */
bool reach_past_junctions(Run *run, const Graph *graph, Graph *denser, Budget *budget);

#endif
