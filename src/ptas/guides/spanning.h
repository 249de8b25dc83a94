/* What guides are made from: a biased spanning tree, and its best subtree for a query. */
#ifndef GP2P_PTAS_GUIDES_SPANNING_H
#define GP2P_PTAS_GUIDES_SPANNING_H

#include "base/heap.h"
#include "base/random.h"
#include "core/graph.h"
#include "graph/tree_dp.h"
#include "ptas/guides/costed_tree.h"

/* How Prim's algorithm sees the links. */
typedef struct {
    double discount; /* the factor on links between favoured sites */
    double lure;     /* what a unit of weight takes off the links of a site that is not favoured */
    double noise;    /* the most that chance adds to them */
    double carry;    /* the share of a path's key that its next link inherits: 1 gives Dijkstra */
    double breadth;  /* the tree stops growing at this many times the quota */
} Bias;

/* A site of the spanning tree. Nodes are numbered as they join, so parents come first. */
typedef struct {
    int site, parent;
    double link_cost, cost; /* of the link to the parent; and that with the site's toll */
    int64_t weight;
    bool forced; /* its subtree has a required site */
    bool chosen;
    double profit; /* of its best subtree at the price, that link paid */
    double subtree_cost, subtree_weight;
    double loss_in, loss_out; /* in profit, if it must be in the tree or out of it */
    int core;                 /* its number for the tree DP; 0 for the root, -1 if left out */
} SpanNode;

/* What Prim's algorithm knows of a site. */
typedef struct {
    double key; /* minus infinity once it has joined */
    double cost, handicap;
    int parent;
} Offer;

typedef struct {
    const KmstQuery *query;
    const Graph *graph; /* connected */
    bool *favoured;     /* the caller sets this */
    double price;       /* of a unit of weight, at the margin of the last subtree */
    double mean_weight;
    int required_count;
    SpanNode *nodes;
    int node_count;
    Offer *offers;
    int64_t *core_charges;
    Link *core_links;
    Heap heap;
    TreeDp *dp;
    Arena arena;
} Spanning;

/* These return false without memory. Free the struct either way. The query must have a tree. */
bool spanning_init(Spanning *spanning, const KmstQuery *query, const Graph *graph);
void spanning_free(Spanning *spanning);

/* Grows a tree from the root until it holds the required and favoured sites, and weight enough. */
bool spanning_grow(Spanning *spanning, int root, const Bias *bias, Random *random, Budget *budget);

/* The tree DP's choice from that tree, through its root. Nothing is found if every choice costs
 * more than `cutoff`. */
bool spanning_prune(Spanning *spanning, double cutoff, Budget *budget, CostedTree *tree);

#endif
