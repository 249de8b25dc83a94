/* The finished tables whose parents are not, and what they tell each other.
 *
 * A state needs a state of each neighbouring cell that uses the same portals between the two. What
 * the cheapest such state adds is a bound on the rest of the tree, and rules most states out long
 * before the cells meet. */
#ifndef GP2P_PTAS_PORTAL_FRONTIER_H
#define GP2P_PTAS_PORTAL_FRONTIER_H

#include "ptas/portal/tables.h"

typedef struct {
    const Board *board;
    PricedTable *tables; /* by cell */
    IntVec cells;        /* together they hold every leaf */
    int *owner;          /* for each leaf, the place of its cell in `cells` */
    /* After frontier_narrow, for each portal between two of the cells: the least that a tree with
     * it comes to, or infinity. For other picks it is 0. */
    double *least_with;
    int threads;
} Frontier;

/* Raises the states' `outside`, and drops the entries that then pass the ceiling. Returns false
 * without memory. */
bool frontier_narrow(Frontier *frontier, double ceiling, Budget *budget);

#endif
