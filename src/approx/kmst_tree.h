/* The primal side of kmst_primal_dual: making trees that gather the quota, and keeping the best. */
#ifndef GP2P_APPROX_KMST_TREE_H
#define GP2P_APPROX_KMST_TREE_H

#include "core/kmst_oracle.h"
#include "graph/shortest_paths.h"
#include "graph/tree_dp.h"

typedef struct {
    LinkList links;
    int site;       /* one of its sites; -1 while there is no tree */
    int64_t weight; /* by the query's weights */
} QuotaTree;

typedef struct {
    const KmstQuery *query;
    const Graph *graph;
    Budget *budget;
    int root;       /* the first required site, or -1 */
    QuotaTree best; /* holds the required sites and the quota */
    double cost;    /* of the best; infinite before the first */
    LinkList spanning;
    TreeDp *dp;
    Paths paths;
} KmstTrees;

/* These return false without memory. Starting finds a first tree, if the query has any. Free the
 * struct either way. */
bool kmst_trees_start(KmstTrees *trees, const KmstQuery *query, const Graph *graph, Budget *budget);
void kmst_trees_free(KmstTrees *trees);

/* Completes links to a spanning forest, preferring the earlier ones, and keeps its cheapest subtree
 * through the required sites (or else through `site`) if that is the best so far. */
bool kmst_trees_offer(KmstTrees *trees, const LinkList *links, int site);

/* Grafting: `light` holds the required sites but falls short of the quota, and `heavy` meets it.
 * Offers `light` with the stretch of a tour around `heavy` that makes up the difference most
 * cheaply, the shortest path between the two included. `rest` completes the forest. */
bool kmst_trees_graft(KmstTrees *trees, const QuotaTree *light, const QuotaTree *heavy,
                      const LinkList *rest);

/* Sets a tree's weight. `marks`, all false before, receives its sites. */
void quota_tree_weigh(QuotaTree *tree, const int64_t *weight, bool *marks);

#endif
