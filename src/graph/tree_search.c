#include "graph/tree_search.h"

#include <float.h>
#include <math.h>

#include "base/sum.h"
#include "graph/simple_bounds.h"
#include "graph/tree_dp.h"

enum {
    FIRST_LIST_LIMIT = 32,
    LARGE_FOREST = 100000,
    MOST_LIST_LIMIT = 1 << 28
};

#define EXACT_INTEGERS 0x1p50

bool tree_search_is_proved(const TreeSearch *search) {
    return search->cost * (1 - 2 * TREE_DP_RESOLUTION) <= search->bound * (1 + search->epsilon);
}

double tree_search_bound(const TreeSearch *search) {
    bool exact = search->whole && search->unit == 0;
    return exact ? search->bound : plain_sum_lower(search->bound, search->tree.top);
}

static double rounded(const TreeSearch *search, double cost) {
    return search->unit > 0 ? ceil(cost / search->unit) : cost;
}

static void raise_lower(TreeSearch *search, double lower) {
    search->lower = fmax(search->lower, search->whole ? ceil(lower) : lower);
    double bound =
        search->unit > 0 ? search->lower * search->unit - search->rounding : search->lower;
    search->bound = fmax(search->bound, bound);
}

/* Takes over a layout if it is the cheapest so far. */
static void consider(TreeSearch *search, LinkList *layout) {
    long double upper = 0;
    for (int i = 0; i < layout->count; i++)
        upper += rounded(search, layout->at[i].cost);
    search->upper = fmin(search->upper, (double)upper);
    if (links_cost(layout) < search->cost) {
        search->cost = links_cost(layout);
        SWAP(LinkList, search->layout, *layout);
    }
}

/* A quick layout among the links up to this cost. */
static bool consider_links_up_to(TreeSearch *search, double most) {
    const CostTree *tree = &search->tree;
    LinkList layout = {0};
    bool ok = VEC_RESERVE(&layout, tree->links->count);
    for (int i = 0; ok && i < tree->links->count; i++)
        if (tree->links->at[i].cost <= most)
            layout.at[layout.count++] = tree->links->at[i];
    ok = ok && tree_dp_prune(&layout, tree->charge, tree->top,
                             tree->top > LARGE_FOREST ? 8 : FIRST_LIST_LIMIT);
    if (ok)
        consider(search, &layout);
    VEC_FREE(&layout);
    return ok;
}

static bool price(TreeSearch *search, Budget *budget) {
    double lower = 0;
    bool ok = cost_tree_price(&search->tree, budget, &lower);
    raise_lower(search, lower);
    search->stride = fmax((search->upper - search->lower) / 256, DBL_TRUE_MIN);
    return ok;
}

/* Lemma 19, with the best known bound in place of nu: costs become multiples of epsilon * bound /
 * n. Skipped where that would make them finer than they are. */
static bool round_costs(TreeSearch *search, Budget *budget) {
    CostTree *tree = &search->tree;
    double unit = search->epsilon * search->bound / tree->top;
    if (unit * EXACT_INTEGERS <= search->cost || (search->whole && unit <= 1))
        return true;
    search->unit = unit;
    search->whole = true;
    for (int site = 0; site < tree->top; site++) {
        double cost = tree->cost[site];
        tree->cost[site] = rounded(search, cost);
        if (cost <= search->cost)
            search->rounding = add_up(search->rounding, tree->cost[site] * unit - cost);
    }
    search->lower = floor(search->bound / unit);
    search->upper = INFINITY;
    consider(search, &search->layout);
    return price(search, budget);
}

bool tree_search_start(TreeSearch *search, const LinkList *forest, const int64_t *charge,
                       int site_count, double epsilon, Budget *budget) {
    *search = (TreeSearch){
        .cost = INFINITY, .upper = INFINITY, .epsilon = epsilon, .list_limit = FIRST_LIST_LIMIT};
    double nu = 0;
    if (!cost_tree_init(&search->tree, forest, charge, site_count) ||
        !bottleneck_cost(forest, charge, site_count, &nu) ||
        !consider_links_up_to(search, INFINITY) ||
        (search->cost > site_count * nu && !consider_links_up_to(search, nu)))
        return false;
    search->whole = search->cost < EXACT_INTEGERS;
    for (int i = 0; i < forest->count; i++)
        search->whole &= forest->at[i].cost == floor(forest->at[i].cost);
    raise_lower(search, nu);
    search->bought = ARENA_NEW(&search->tree.arena, bool, site_count);
    return search->bought && (!tree_search_goes_on(search, budget) || price(search, budget)) &&
           (!tree_search_goes_on(search, budget) || round_costs(search, budget));
}

static bool consider_bought(TreeSearch *search) {
    const CostTree *tree = &search->tree;
    LinkList layout = {0};
    bool ok = true;
    for (int site = 0; ok && site < tree->top; site++)
        if (search->bought[site])
            ok = VEC_PUSH(&layout, tree->links->at[tree->forest.via[site]]);
    if (ok)
        consider(search, &layout);
    VEC_FREE(&layout);
    return ok;
}

/* A low cutoff prunes most, so it starts just above the bound, and strides further each time it
 * proves too low. Tables may grow each time fusing leaves a gap. */
bool tree_search_step(TreeSearch *search, Budget *budget) {
    double cutoff =
        fmin(search->lower + search->stride,
             search->whole ? search->upper - 1 : search->upper * (1 - TREE_DP_RESOLUTION));
    cutoff = search->whole ? floor(cutoff) : cutoff;
    Pass pass;
    if (!cost_tree_pass(&search->tree, cutoff, search->list_limit, budget, search->bought, &pass))
        return false;
    search->passes++;
    search->states += pass.states;
    search->out_of_room = pass.outcome == PASS_OUT_OF_ROOM;
    if (pass.outcome == PASS_NONE) {
        raise_lower(search, search->whole ? cutoff + 1 : cutoff);
        search->stride *= 4;
    }
    if (pass.outcome != PASS_FOUND)
        return true;
    raise_lower(search, pass.bound);
    search->list_limit = 4 * MIN(search->list_limit, MOST_LIST_LIMIT);
    return consider_bought(search);
}

void tree_search_free(TreeSearch *search) {
    VEC_FREE(&search->layout);
    cost_tree_free(&search->tree);
}
