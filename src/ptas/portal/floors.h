/* A pick's floor: no optimal tree that makes it costs less than the prices' bound plus this. */
#ifndef GP2P_PTAS_PORTAL_FLOORS_H
#define GP2P_PTAS_PORTAL_FLOORS_H

#include "ptas/prices/prices.h"

typedef struct {
    const Prices *prices;
    double *of;       /* for each pick */
    double *extra;    /* for each arc, what the nodes that it forces out add */
    IntLists leaving; /* for each node, the picks of which it is the tail */
    Arena arena;
} Floors;

/* For picks that were listed with this margin, and up to it. These return false without memory.
 * Free the floors either way. */
bool floors_init(Floors *floors, const Prices *prices, double margin, Budget *budget);
void floors_free(Floors *floors);

/* Raises each arc's floor to that of the cheapest path to it from the root, among the arcs whose
 * floors are within the threshold. */
bool floors_follow_paths(Floors *floors, double threshold, Budget *budget);

#endif
