/* What one pass of the priced DP works on: the picks within its threshold, and a dissection of
 * their nodes. An arc between two leaves is a portal of the cell that parts them. The root is in no
 * leaf, so an arc from it is as local as staying out. */
#ifndef GP2P_PTAS_PORTAL_BOARD_H
#define GP2P_PTAS_PORTAL_BOARD_H

#include "geom/dissection.h"
#include "ptas/portal/floors.h"
#include "ptas/portal/tally.h"

typedef struct {
    int pick;
    int tail, head; /* leaves; the tail is -1 unless it is a portal */
    Tally tally;
} LivePick;

typedef struct {
    int parent;     /* -1 at the top */
    int node;       /* of a leaf */
    int first_pick; /* its own picks and those of the cells below are this one and later ones */
    int64_t weight;
    HitSet closing; /* the cuts that no pick outside it hits */
    float duals[HIT_BITS];
} BoardCell;

typedef struct {
    const Prices *prices;
    Dissection dissection; /* without cells if only the root is left */
    BoardCell *cells;
    int *leaf_of;               /* for each node, or -1 if it stays out */
    VEC(LivePick) picks;        /* by the cell that holds both ends, parents first */
    IntLists entering, leaving; /* those picks, by their heads and their tails */
    double base; /* the reduced cost of the nodes that stay out; infinite if one must not */
    Arena arena;
} Board;

/* Takes the shift, of so many, that promises the fewest states. Returns false without memory. Free
 * the board either way. */
bool board_build(Board *board, const Floors *floors, double threshold, int shifts, Random *random,
                 Budget *budget);
void board_free(Board *board);

/* The part of the above that gives bits to the cuts. */
bool board_place_cuts(Board *board, Budget *budget);

/* Fills in a step of a trace, from each cell's states and, unless it is NULL, each leaf's pick in
 * the tree. Returns false without memory. */
bool board_draw(const Board *board, const int *states, const int *chosen, TraceStep *step);

/* The least cell that holds two cells. */
static inline int board_meeting(const Board *board, int a, int b) {
    while (a != b)
        if (a > b)
            a = board->cells[a].parent;
        else
            b = board->cells[b].parent;
    return a;
}

#endif
