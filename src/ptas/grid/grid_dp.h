/* One pass of the DP with Arora's grid of portals, for weighted k-MST with required sites (Lemma
 * 21), on one randomly shifted dissection. */
#ifndef GP2P_PTAS_GRID_GRID_DP_H
#define GP2P_PTAS_GRID_GRID_DP_H

#include "base/random.h"
#include "ptas/guides/costed_tree.h"

/* Which states a guided pass keeps. A state's rank is its cost, less `price` for each unit of
 * weight, plus the penalties. A stray is a portal that only one of the state and the guide uses. */
typedef struct {
    int states, points; /* the most for a cell, and the most in a state's Pareto list */
    int strays;         /* the most for a state */
    double price;
    double stray_penalty;
    double drift_penalty; /* for each unit of weight more or less than the guide has in the cell */
    double slack;         /* the most by which a state may rank behind the guide's */
} Beam;

typedef struct {
    const KmstQuery *query;
    int facet_portals; /* Arora's m */
    int crossings;     /* Arora's r; a facet that the guide crosses more often allows that many */
    /* A guided pass works on the ends of these links, which hold the guide's, and its site. */
    const LinkList *links;
    /* The guide's own states are always kept, so a guided pass finds a tree whatever the budget.
     * With NULL, the pass works on all sites, and drops only the states that cannot beat `cutoff`;
     * of the beam it uses the price alone. */
    const CostedTree *guide;
    Beam beam;
    double cutoff;
    Trace *pictures; /* NULL, or where to add a step with the dissection and its portals */
} GridPass;

/* The caller passes it zeroed, and frees the tree's links. */
typedef struct {
    CostedTree tree; /* straightened */
    double raw_cost; /* with the detours through portals */
    int64_t states;
    bool cut_off;      /* states may have been lost: to the beam, the budget or the memory limit */
    bool memory_short; /* the memory limit was met */
} GridResult;

/* Returns false without memory. */
bool grid_dp(const GridPass *pass, Random *random, Budget *budget, GridResult *result);

#endif
