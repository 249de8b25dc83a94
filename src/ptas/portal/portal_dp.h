/* One pass of the portal DP for weighted k-MST with required sites (Lemma 21), on one randomly
 * shifted dissection. */
#ifndef GP2P_PTAS_PORTAL_PORTAL_DP_H
#define GP2P_PTAS_PORTAL_PORTAL_DP_H

#include "base/random.h"
#include "core/kmst_oracle.h"
#include "ptas/scheme_options.h"

/* A tree that answers a query. A zeroed one is not found yet. */
typedef struct {
    bool found;
    LinkList links;
    int site; /* one of its sites */
    double cost;
} CostedTree;

/* Which states a guided pass keeps. A state's rank is its cost, less `price` for each unit of
 * weight, plus the penalties. A stray is a portal that only one of the state and the guide uses. */
typedef struct {
    int states, points; /* the most for a cell, and the most in a state's Pareto list */
    int strays;         /* the most for a state */
    double price;
    double stray_penalty;
    double part_penalty;  /* for each part, less half of it for each crossing */
    double drift_penalty; /* for each unit of weight more or less than the guide has in the cell */
    double slack;         /* the most by which a state may rank behind the guide's */
} Beam;

typedef struct {
    const KmstQuery *query;
    PortalRule rule;
    int facet_portals; /* Arora's m, for the grid */
    int crossings;     /* Arora's r; a facet that the guide crosses more often allows that many */
    /* The pass works on the ends of these links and the guide's site. For edge portals they are
     * the candidate links. They hold the guide's links. */
    const LinkList *links;
    /* The guide's own states are always kept, so a guided pass finds a tree whatever the budget.
     * With NULL, the pass works on all sites, and drops only the states that cannot beat `cutoff`;
     * of the beam it uses the price alone. */
    const CostedTree *guide;
    Beam beam;
    double cutoff;
    Trace *pictures; /* NULL, or where to add a step with the dissection and its portals */
} PortalPass;

/* The caller passes it zeroed, and frees the tree's links. */
typedef struct {
    CostedTree tree; /* straightened */
    double raw_cost; /* with the detours through portals */
    int64_t states;
    bool cut_off;      /* states may have been lost: to the beam, the budget or the memory limit */
    bool memory_short; /* the memory limit was met */
} PortalResult;

/* Returns false without memory. */
bool portal_dp(const PortalPass *pass, Random *random, Budget *budget, PortalResult *result);

#endif
