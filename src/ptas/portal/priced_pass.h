/* One pass of the priced portal DP (Lemma 21) on a shifted dissection. It is given no tree. */
#ifndef GP2P_PTAS_PORTAL_PRICED_PASS_H
#define GP2P_PTAS_PORTAL_PRICED_PASS_H

#include "ptas/portal/floors.h"

typedef struct {
    Floors *floors;    /* the pass raises those of the arcs that it rules out */
    double threshold;  /* on a tree's cost above the prices' bound */
    double most_floor; /* of a pick that takes part; up to the threshold and the floors' margin */
    int states;        /* the most for a cell */
    /* A cell that has more keeps its best states. In a beam the others still go up to the
     * threshold. Otherwise that falls to what the cell could cover. */
    bool beam;
    int crossings; /* the most portals of one cut in a tree */
    int shifts;    /* to choose from */
    int threads;
    TraceStep *picture; /* NULL, or an empty step that receives the cells, portals and arcs */
} PricedPass;

/* The caller passes it zeroed, and frees the nodes and links. */
typedef struct {
    /* Proved: no tree costs less than the prices' bound plus this, or else none less than the one
     * that was found. Minus infinity if the pass proved nothing. */
    double covered;
    bool found;
    double cost;    /* with tolls */
    LinkList links; /* between the tree's nodes, without the free links inside them */
    int64_t states;
    int widest; /* the most states of a cell */
    bool memory_short;
} PassResult;

/* Returns false without memory. */
bool priced_pass(const PricedPass *pass, Random *random, Budget *budget, PassResult *result);

#endif
