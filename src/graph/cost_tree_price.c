/* Lagrangian bounds for the DP. At a price for charge, a subtree has two least values: `open`, its
 * cost less the worth of the charge that it passes up, and `closed`, its cost on its own. A closed
 * subtree is an open one whose charge is not negative, so every price bounds it. On a star this is
 * the linear relaxation of knapsack cover. */
#include "base/tolerance.h"
#include "graph/cost_tree.h"

#include <math.h>

enum {
    BEST_PRICE = 6,
    BISECTIONS = 30
};

static const double price_factors[PRICE_COUNT] = {0, 0.06, 0.25, 0.7, 0.9, 0.98,
                                                  1, 1.02, 1.1,  1.4, 4,   16};

typedef struct {
    double (*open)[PRICE_COUNT];
    double *closed;
    double *value, *charge; /* scratch */
} Values;

/* Every term is lowered by the margin, so that rounding errors never raise a bound. */
static double own_value(const CostTree *tree, int node, double price) {
    double charge = (double)cost_tree_charge(tree, node);
    return -price * (charge + tree->margin * fabs(charge));
}

static double link_value(const CostTree *tree, int site) {
    return tree->cost[site] * (1 - tree->margin);
}

static double share(const CostTree *tree, const Values *values, int site, int k) {
    return fmin(link_value(tree, site) + values->open[site][k], values->closed[site]);
}

/* The charge that the root's component holds in the best choice at this price. */
static double charge_at(const CostTree *tree, const Values *values, double price) {
    for (int site = 0; site < tree->top; site++) {
        values->value[site] = own_value(tree, site, price);
        values->charge[site] = (double)tree->charge[site];
    }
    for (int rank = 0; rank < tree->top; rank++) {
        int site = tree->forest.order[rank], parent = tree->forest.parent[site];
        double joined = tree->cost[site] + values->value[site];
        if (parent >= 0) {
            values->value[parent] += fmin(joined, values->closed[site]);
            values->charge[parent] += joined < values->closed[site] ? values->charge[site] : 0;
        }
    }
    return values->charge[tree->root];
}

/* Spreads the prices around the one at which the root's demand is just met. */
static void choose_prices(CostTree *tree, const Values *values) {
    double cheapest = INFINITY, high = 0, amount = 1;
    for (int site = 0; site < tree->top; site++) {
        amount += fabs((double)tree->charge[site]);
        if (tree->cost[site] > 0 && isfinite(tree->cost[site])) {
            cheapest = fmin(cheapest, tree->cost[site]);
            high += tree->cost[site];
        }
    }
    double low = fmin(cheapest / amount, high);
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = sqrt(low) * sqrt(high);
        *(charge_at(tree, values, middle) < 0 ? &low : &high) = middle;
    }
    for (int k = 0; k < PRICE_COUNT; k++)
        tree->prices[k] = high * price_factors[k];
}

static void value_subtrees(const CostTree *tree, const Values *values) {
    for (int node = 0; node <= tree->top; node++)
        for (int k = 0; k < PRICE_COUNT; k++)
            values->open[node][k] = own_value(tree, node, tree->prices[k]);
    for (int rank = 0; rank < tree->top; rank++) {
        int site = tree->forest.order[rank];
        for (int k = 0; k < PRICE_COUNT; k++)
            values->closed[site] = fmax(values->closed[site], values->open[site][k]);
        for (int k = 0; k < PRICE_COUNT; k++)
            values->open[cost_tree_parent(tree, site)][k] += share(tree, values, site, k);
    }
}

/* Given in open[node] the value of all that lies outside the node's subtree, fills `rest` for its
 * children and turns their `open` into the same. */
static void value_surroundings(CostTree *tree, const Values *values, int node) {
    double before[PRICE_COUNT];
    for (int k = 0; k < PRICE_COUNT; k++) {
        double after = values->open[node][k];
        for (int i = tree->first[node + 1] - 1; i >= tree->first[node]; i--) {
            tree->rest[tree->children[i]][k] = after;
            after += share(tree, values, tree->children[i], k);
        }
        before[k] = own_value(tree, node, tree->prices[k]);
    }
    for (int i = tree->first[node]; i < tree->first[node + 1]; i++) {
        int child = tree->children[i];
        double cut_off = 0;
        for (int k = 0; k < PRICE_COUNT; k++) {
            double others = before[k] + tree->rest[child][k];
            before[k] += share(tree, values, child, k);
            values->open[child][k] = link_value(tree, child) + others;
            cut_off = fmax(cut_off, others);
        }
        for (int k = 0; k < PRICE_COUNT; k++)
            values->open[child][k] = fmin(values->open[child][k], cut_off);
    }
}

/* Clear choices go first, which keeps tables short until the last steps. */
static bool arrange_by_clarity(CostTree *tree, const Values *values) {
    for (int site = 0; site < tree->top; site++)
        values->value[site] =
            -fabs(tree->cost[site] + values->open[site][BEST_PRICE] - values->closed[site]);
    return cost_tree_arrange(tree, values->value);
}

bool cost_tree_price(CostTree *tree, Budget *budget, double *bound) {
    size_t row = sizeof *tree->rest, count = (size_t)tree->top + 1;
    *bound = 0;
    if (3 * row * count > budget->memory_limit)
        return cost_tree_arrange(tree, tree->cost);
    Arena arena = {0};
    Values values = {arena_alloc(&arena, count, row), ARENA_NEW(&arena, double, count),
                     ARENA_NEW(&arena, double, count), ARENA_NEW(&arena, double, count)};
    tree->rest = tree->rest ? tree->rest : arena_alloc(&tree->arena, count, row);
    tree->margin = (double)(count + 16) * 8 * UNIT_ROUNDOFF;
    bool ok = !arena.failed && tree->rest;
    /* The first prices know nothing yet of what closed subtrees cost. */
    for (int round = 0; ok && round < 2 && (round == 0 || !budget_exhausted(budget)); round++) {
        choose_prices(tree, &values);
        value_subtrees(tree, &values);
        budget_spend(budget, (int64_t)count * (BISECTIONS + 2 * PRICE_COUNT));
    }
    ok = ok && arrange_by_clarity(tree, &values);
    if (ok) {
        *bound = values.open[tree->top][0];
        for (int k = 0; k < PRICE_COUNT; k++)
            values.open[tree->top][k] = 0;
        for (int rank = tree->top; rank >= 0; rank--)
            value_surroundings(tree, &values, cost_tree_node(tree, rank));
    }
    arena_free(&arena);
    return ok;
}
