/* The state of the portal oracle, and the passes that its lanes run. */
#ifndef GP2P_PTAS_PORTAL_PORTAL_LANE_H
#define GP2P_PTAS_PORTAL_PORTAL_LANE_H

#include "ptas/portal/guides.h"

enum {
    POOL_SIZE = 8
};

/* A pass, and what came of it. */
typedef struct {
    CostedTree guide, tree;
    double dp_cost, raw_cost;
    Trace pictures;
} Outcome;

/* Passes on different shifts run side by side, each in a lane. */
typedef struct {
    Guides guides;
    LinkList links;
    Outcome outcome;
    Report report;
    bool ok;
} Lane;

typedef struct {
    const KmstQuery *query;
    Graph graph;
    CostedTree pool[POOL_SIZE]; /* distinct trees for guides to come from, cheapest first */
    int pool_count;
    double price;
    int64_t passes;
    int rounds;   /* of passes side by side */
    int widening; /* how often the beam of this round is doubled */
    Outcome best;
    double lower_bound;
    Lane *lanes;
    int lane_count;
} PortalSearch;

/* Each spends the budget of the lane's guides, and leaves its tree in the lane's outcome. They
 * return false without memory. */

/* Draws a guide, and runs the DP on the links around it. */
bool lane_guided_pass(const PortalSearch *search, Lane *lane);
/* Runs the DP on all sites and links, dropping only what cannot beat the best tree. `bound`
 * receives what that proves, or 0. */
bool lane_unguided_pass(const PortalSearch *search, Lane *lane, double *bound);

#endif
