/* Section 4 with Lemma 19: a layout of a forest within 1 + epsilon, in time that does not depend on
 * the charges. It runs the DP of cost_tree.h in passes, each of which improves the bound or the
 * layout, so that it can stop at any time. */
#ifndef GP2P_GRAPH_TREE_SEARCH_H
#define GP2P_GRAPH_TREE_SEARCH_H

#include "graph/cost_tree.h"

typedef struct {
    LinkList layout; /* the best so far */
    double cost, bound;
    double epsilon;
    double unit; /* of the rounded costs; 0 if they are not rounded */
    bool out_of_room;
    int passes;
    int64_t states;
    /* In the DP's own costs: */
    CostTree tree;
    double lower, upper, stride;
    double rounding; /* what rounding added to all links together */
    bool whole;
    int list_limit;
    bool *bought;
} TreeSearch;

/* These return false without memory. Every tree of the forest must be feasible. Starting gives a
 * first layout and bound. Free the search either way. */
bool tree_search_start(TreeSearch *search, const LinkList *forest, const int64_t *charge,
                       int site_count, double epsilon, Budget *budget);
bool tree_search_step(TreeSearch *search, Budget *budget);
void tree_search_free(TreeSearch *search);

/* The bound, less the rounding errors of the DP's sums. */
double tree_search_bound(const TreeSearch *search);
bool tree_search_is_proved(const TreeSearch *search);

static inline bool tree_search_goes_on(const TreeSearch *search, Budget *budget) {
    return !tree_search_is_proved(search) && !search->out_of_room && !budget_exhausted(budget);
}

#endif
