/* The search on a query with a required site. Its passes climb a ladder of thresholds above the
 * prices' bound, until one finds the optimum. Calls return false without memory. */
#ifndef GP2P_PTAS_PORTAL_CLIMB_H
#define GP2P_PTAS_PORTAL_CLIMB_H

#include "ptas/portal/floors.h"
#include "ptas/portal/portal_search.h"

/* The first threshold, in mean links. */
#define FIRST_STEP 0.15

typedef struct {
    PortalSearch *search;
    Graph graph;
    RootedQuery rooted;
    Prices prices;
    Floors floors;
    double margin;          /* of the floors; negative while there are none for these prices */
    double covered;         /* the most by a pass on these prices */
    double step, hard_step; /* the next threshold; and that after the last pass which had states */
    int states, beam;       /* a cell, in the next pass and the next beam */
    int idle_passes;        /* in a row, that could not raise the bound for a limit that stays */
    Random random;
} Climb;

/* Lists the picks up to a floor, and somewhat beyond, unless that is done or the budget ends. */
bool climb_prepare(Climb *climb, double most_floor, Budget *budget);
/* A pass that is complete up to the next threshold, or as far as its states reach. */
bool climb_one_step(Climb *climb, Budget *budget);
/* A pass up to the best tree's cost, which keeps only the best states of each cell. */
bool climb_with_beam(Climb *climb, Budget *budget);

#endif
