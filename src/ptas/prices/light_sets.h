/* A set around the root that weighs less than the quota must be left by an arc. Without such cuts,
 * the relaxation mixes a tree that is far too small with one that is far too large. */
#ifndef GP2P_PTAS_PRICES_LIGHT_SETS_H
#define GP2P_PTAS_PRICES_LIGHT_SETS_H

#include "graph/max_flow.h"
#include "ptas/prices/prices.h"

/* Grows such a set greedily, with noise, over arcs whose capacities are their shares. `outside`
 * receives the other nodes if less than `most_leaving` leaves it, and else none. Returns false
 * without memory. */
bool find_light_set(Prices *prices, const FlowNetwork *arcs, double most_leaving, IntVec *outside,
                    Budget *budget);

#endif
