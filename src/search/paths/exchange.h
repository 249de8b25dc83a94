/* The reduced network of a run, and the passing of layouts between the two. */
#ifndef GP2P_SEARCH_PATHS_EXCHANGE_H
#define GP2P_SEARCH_PATHS_EXCHANGE_H

#include "core/run.h"
#include "search/paths/path_minor.h"
#include "search/paths/searcher.h"

/* It must stay at its address. */
typedef struct {
    Run *run;
    Graph extended; /* the given graph with the links of the run's layout, if it lacks any */
    PathNetwork whole;
    PathMinor reduced;          /* unused if the graph is too large to copy in good time */
    const PathNetwork *network; /* the one to search */
    Rooted forest;              /* of the reduced network's layouts, lifted */
    double offered;             /* the least cost sent so far, on the network searched */
    double seen;                /* the run's cost when its layout was last taken, or was ours */
} Exchange;

/* All of these return false without memory. Free the exchange either way. */
bool exchange_init(Exchange *exchange, Run *run, const Graph *graph, Budget *budget);
void exchange_free(Exchange *exchange);

/* Offers a pruned layout to the run, unless one as cheap was sent before. */
bool exchange_send(Exchange *exchange, const PathLayout *layout, Budget *budget);

/* Takes the run's layout, pruned, with paths in place of the links that the network lacks. Leaves
 * the layout unfinished if the run has nothing new. */
bool exchange_receive(Exchange *exchange, Searcher *searcher, PathLayout *layout);

#endif
