/* A set of nodes that grows greedily, so that little of the relaxation's value crosses it. */
#ifndef GP2P_BOUND_CUTS_GROWTH_H
#define GP2P_BOUND_CUTS_GROWTH_H

#include "bound/cuts/cut_lp.h"

typedef struct {
    int size;
    int64_t charge;
    uint64_t hash;
    double crossing;
    double unused, least_unused; /* the unused supply, and the least unused share of a supply */
    bool has_demand;
} SetTotals;

typedef struct {
    const CutLp *lp;
    Random random;
    int *members;
    SetTotals totals;
    Side side;
    int64_t work;
    /* Private: */
    struct GrowthNode *nodes;
    struct GrowthTie *ties;
    struct GrowthCandidate *frontier;
    int frontier_count;
    float greed, noise;
    uint32_t salt; /* from which each node's noise follows */
    Arena arena;
} Growth;

/* Takes the values as they are now. Returns false without memory. Free the growth either way. */
bool growth_init(Growth *growth, const CutLp *lp);
/* Another growth on the same values, from one that has not grown yet and that outlives it. */
bool growth_copy(Growth *copy, const Growth *growth);
void growth_free(Growth *growth);

/* Empties the set, and draws anew how much the charges and chance count in the choice of nodes. */
void growth_restart(Growth *growth, Side side);
void growth_add(Growth *growth, int node);
/* The best node to add, or -1. */
int growth_next(Growth *growth);

#endif
