/* The tools for searching one network: construction under perturbed costs, and descent. */
#ifndef GP2P_SEARCH_PATHS_SEARCHER_H
#define GP2P_SEARCH_PATHS_SEARCHER_H

#include "search/paths/construct.h"
#include "search/paths/voronoi.h"

#define MOST_NOISE 4.0 /* for a construction */

/* It must stay at its address. */
typedef struct {
    const PathNetwork *network;
    Random *random;
    Budget *budget;
    Rooted forest; /* of the layout that was pruned last */
    Voronoi voronoi;
    double *costs;   /* what each link seems to cost to the next construction */
    double *factors; /* scratch, for each site */
    bool nested;     /* on a minor of another searcher's network */
    bool undivided;  /* one too little smaller to be cut into windows again */
    Arena arena;
} Searcher;

/* All of these return false without memory. Free the searcher either way. */
bool searcher_init(Searcher *searcher, const PathNetwork *network, Random *random, Budget *budget);
void searcher_free(Searcher *searcher);

/* Sets `costs` to the true ones times the sum of their ends' `factors`. */
void searcher_scale_costs(Searcher *searcher);

/* Sets `costs` to the true ones times random factors, from 1 to a random limit below
 * 1 + most_noise. */
void searcher_perturb(Searcher *searcher, double most_noise);

/* Adds to any links until they are feasible, going by `costs`, and prunes them. */
bool searcher_complete(Searcher *searcher, PathLayout *layout, Construction kind);

/* The same at the true costs. */
bool searcher_mend(Searcher *searcher, PathLayout *layout);

static inline bool searcher_prune(Searcher *searcher, PathLayout *layout) {
    return rooted_prune(&searcher->forest, layout, searcher->budget);
}

/* These improve the layout that was pruned last: by one pass of moves, or to a local optimum.
 * They leave an unfinished layout alone. */
bool searcher_step(Searcher *searcher, PathLayout *layout);
bool searcher_descend(Searcher *searcher, PathLayout *layout);

/* Whether a pass gained enough to try another. On a large layout, the last small gains come
 * cheaper from windows, so its descent stops short of a local optimum. */
static inline bool pass_paid(const PathLayout *layout, double cost_before) {
    return is_cheaper(layout->cost, cost_before * (layout->links.count > 5000 ? 0.998 : 1));
}

#endif
