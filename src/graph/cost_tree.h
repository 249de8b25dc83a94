/* Section 4's dynamic program on a forest. f[v, c] is the most charge that links of cost c under v
 * bring to v's component while every other component stays feasible. A table is kept as the list
 * of costs at which f rises, so whole costs bound its length whatever the charges. */
#ifndef GP2P_GRAPH_COST_TREE_H
#define GP2P_GRAPH_COST_TREE_H

#include "base/budget.h"
#include "core/rooted_forest.h"

enum {
    PRICE_COUNT = 12
};

typedef struct {
    int64_t charge, demand;
} CostTally;

/* The trees hang from one more node, `top`, by links that cannot be bought. A site stands for the
 * link to its parent too, and for the step that merges its table into the parent's. */
typedef struct {
    int top;
    const LinkList *links;
    const int64_t *charge;
    RootedForest forest;
    int root;     /* the greatest demand */
    double *cost; /* of each site's link, as the DP counts it; infinite at a root */
    int *first;   /* node v's children are children[first[v]] up to children[first[v + 1]] */
    int *children;
    CostTally *outside; /* what a site's tree holds beyond the table that its step makes */
    /* With charge bought at prices[k], finishing the table that site v's step makes costs at least
     * rest[v][k] - prices[k] * charge. NULL where the memory limit leaves no room for it. */
    double (*rest)[PRICE_COUNT];
    double prices[PRICE_COUNT];
    double margin; /* the relative error of those sums */
    Arena arena;
} CostTree;

/* These return false without memory. Free the tree either way. */
bool cost_tree_init(CostTree *tree, const LinkList *forest, const int64_t *charge, int site_count);
void cost_tree_free(CostTree *tree);

/* Orders the steps, those with the least key first, and fills `outside`. */
bool cost_tree_arrange(CostTree *tree, const double *keys);

/* Arranges the tree for its current costs, and fills `rest`. No layout costs less than `bound`. */
bool cost_tree_price(CostTree *tree, Budget *budget, double *bound);

typedef enum {
    PASS_FOUND,
    PASS_NONE, /* every layout costs more than the cutoff */
    PASS_OUT_OF_BUDGET,
    PASS_OUT_OF_ROOM
} PassOutcome;

typedef struct {
    PassOutcome outcome;
    double bound;   /* if found: no layout costs less. The layout's cost, unless tables were cut */
    int64_t states; /* the table entries it kept */
} Pass;

/* Runs the DP once. A table longer than `list_limit` has neighbouring entries fused, with the least
 * cost and the most charge among them. If found, `bought` tells each site's link. */
bool cost_tree_pass(const CostTree *tree, double cutoff, int list_limit, Budget *budget,
                    bool *bought, Pass *pass);

static inline int cost_tree_parent(const CostTree *tree, int site) {
    return tree->forest.parent[site] < 0 ? tree->top : tree->forest.parent[site];
}

/* The nodes by rank, from 0 to `top`, with children before their parent. */
static inline int cost_tree_node(const CostTree *tree, int rank) {
    return rank == tree->top ? rank : tree->forest.order[rank];
}

static inline int64_t cost_tree_charge(const CostTree *tree, int node) {
    return node == tree->top ? 0 : tree->charge[node];
}

#endif
