#include "graph/cost_tree.h"

#include <math.h>
#include <string.h>

#include "graph/pareto.h"

/* Where an entry came from: the parent's table before the step, and the child's. A child's entry
 * e is written ~e if its link is not bought. */
typedef struct {
    int before, child;
} Origin;

typedef struct {
    const CostTree *tree;
    double cutoff;
    int list_limit;
    Budget *budget;
    Pass *pass;
    ParetoList *tables; /* of finished nodes, until their step */
    size_t table_bytes;
    Origin **origins; /* of the table that each step makes */
    ParetoList table, choices, sum, spare;
    Arena arena;
} Dp;

static bool may_go_on(Dp *dp, int64_t work) {
    size_t points = (size_t)dp->table.capacity + (size_t)dp->choices.capacity +
                    (size_t)dp->sum.capacity + (size_t)dp->spare.capacity;
    /* The scratch lists may double before the next look. */
    size_t bytes = dp->arena.bytes + dp->tree->arena.bytes + dp->table_bytes +
                   2 * points * sizeof(ParetoPoint);
    if (bytes > dp->budget->memory_limit)
        dp->pass->outcome = PASS_OUT_OF_ROOM;
    else if (!budget_spend(dp->budget, work))
        dp->pass->outcome = PASS_OUT_OF_BUDGET;
    return dp->pass->outcome == PASS_FOUND;
}

/* What a child offers its parent: each entry with the link, or the cheapest feasible one without.
 * Frees the child's table. */
static bool list_choices(Dp *dp, int child) {
    ParetoList *table = &dp->tables[child];
    ParetoLimits limits = {INT64_MIN, INT64_MAX, dp->cutoff};
    ParetoPoint link = {dp->tree->cost[child], 0, 0, -1};
    int closed = pareto_find(table->at, table->count, 0);
    dp->choices.count = 0;
    bool ok = closed == table->count ||
              VEC_PUSH(&dp->choices, (ParetoPoint){table->at[closed].cost, 0, ~closed, 0});
    ok = ok && pareto_merge(&dp->choices, &dp->spare, table->at, table->count, link, &limits);
    dp->table_bytes -= sizeof(ParetoPoint) * (size_t)table->capacity;
    VEC_FREE(table);
    return ok;
}

/* As pareto_sum, but under the budget: exact tables can be very long. The rest of the tree can
 * give no more than its net charge, and take no more than its demand. */
static bool add_choices(Dp *dp, int child) {
    CostTally outside = dp->tree->outside[child];
    ParetoLimits limits = {-outside.charge, outside.demand, dp->cutoff};
    bool flipped = dp->table.count < dp->choices.count;
    const ParetoList *longer = flipped ? &dp->choices : &dp->table;
    const ParetoList *shorter = flipped ? &dp->table : &dp->choices;
    dp->sum.count = 0;
    for (int i = 0; i < shorter->count && may_go_on(dp, 4 + dp->sum.count + longer->count); i++) {
        ParetoPoint shift = {shorter->at[i].cost, shorter->at[i].charge, 0, i};
        if (!pareto_merge(&dp->sum, &dp->spare, longer->at, longer->count, shift, &limits))
            return false;
    }
    for (int i = 0; i < dp->sum.count; i++) {
        ParetoPoint *point = &dp->sum.at[i];
        if (flipped)
            SWAP(int, point->left, point->right);
        point->right = dp->choices.at[point->right].left;
    }
    SWAP(ParetoList, dp->table, dp->sum);
    return true;
}

static void drop_hopeless(Dp *dp, int child) {
    const CostTree *tree = dp->tree;
    int kept = 0;
    for (int i = 0; i < dp->table.count; i++) {
        ParetoPoint point = dp->table.at[i];
        double charge = (double)point.charge + tree->margin * fabs((double)point.charge), rest = 0;
        for (int k = 0; k < PRICE_COUNT; k++)
            rest = MAX(rest, tree->rest[child][k] - tree->prices[k] * charge);
        if (point.cost * (1 - tree->margin) + rest <= dp->cutoff)
            dp->table.at[kept++] = point;
    }
    budget_spend(dp->budget, dp->table.count);
    dp->table.count = kept;
}

/* A fused entry keeps the origin of its most charged part, so that it traces back to a feasible
 * layout. The cheapest feasible entry stays apart. */
static void fuse(ParetoList *table, int list_limit) {
    int group = (table->count - 1) / list_limit + 1, kept = 0;
    int closed = pareto_find(table->at, table->count, 0);
    for (int first = 0, end = 0; first < table->count; first = end) {
        end = MIN(first + group, first < closed    ? closed
                                 : first == closed ? first + 1
                                                   : table->count);
        double cost = table->at[first].cost;
        table->at[kept] = table->at[end - 1];
        table->at[kept++].cost = cost;
    }
    table->count = kept;
}

static bool step(Dp *dp, int child) {
    if (!list_choices(dp, child) || !add_choices(dp, child))
        return false;
    if (dp->tree->rest)
        drop_hopeless(dp, child);
    if (dp->table.count > dp->list_limit)
        fuse(&dp->table, dp->list_limit);
    if (dp->pass->outcome == PASS_FOUND && dp->table.count == 0)
        dp->pass->outcome = PASS_NONE;
    if (dp->pass->outcome != PASS_FOUND)
        return true;
    Origin *origins = arena_pack(&dp->arena, sizeof(Origin) * (size_t)dp->table.count);
    for (int i = 0; origins && i < dp->table.count; i++)
        origins[i] = (Origin){dp->table.at[i].left, dp->table.at[i].right};
    dp->origins[child] = origins;
    dp->pass->states += dp->table.count;
    return origins != NULL;
}

static bool fill_table(Dp *dp, int node) {
    const CostTree *tree = dp->tree;
    dp->table.count = 0;
    bool ok = VEC_PUSH(&dp->table, (ParetoPoint){0, cost_tree_charge(tree, node), 0, 0});
    for (int i = tree->first[node]; ok && i < tree->first[node + 1]; i++) {
        ok = step(dp, tree->children[i]);
        if (dp->pass->outcome != PASS_FOUND)
            return ok;
    }
    size_t bytes = sizeof(ParetoPoint) * (size_t)dp->table.count;
    ParetoPoint *copy = ok ? malloc(bytes) : NULL;
    if (!copy)
        return false;
    memcpy(copy, dp->table.at, bytes);
    dp->tables[node] = (ParetoList){copy, dp->table.count, dp->table.count};
    dp->table_bytes += bytes;
    return true;
}

static void trace_back(const Dp *dp, int *entries, bool *bought) {
    const CostTree *tree = dp->tree;
    for (int rank = tree->top; rank >= 0; rank--) {
        int node = cost_tree_node(tree, rank), entry = entries[node];
        for (int i = tree->first[node + 1] - 1; i >= tree->first[node]; i--) {
            int child = tree->children[i];
            Origin origin = dp->origins[child][entry];
            bought[child] = origin.child >= 0;
            entries[child] = bought[child] ? origin.child : ~origin.child;
            entry = origin.before;
        }
    }
}

bool cost_tree_pass(const CostTree *tree, double cutoff, int list_limit, Budget *budget,
                    bool *bought, Pass *pass) {
    Dp dp = {
        .tree = tree, .cutoff = cutoff, .list_limit = list_limit, .budget = budget, .pass = pass};
    *pass = (Pass){.outcome = PASS_FOUND};
    dp.tables = ARENA_NEW(&dp.arena, ParetoList, tree->top + 1);
    dp.origins = ARENA_NEW(&dp.arena, Origin *, tree->top + 1);
    int *entries = ARENA_NEW(&dp.arena, int, tree->top + 1);
    bool ok = !dp.arena.failed;
    for (int rank = 0; ok && rank <= tree->top && pass->outcome == PASS_FOUND; rank++)
        ok = fill_table(&dp, cost_tree_node(tree, rank));
    if (ok && pass->outcome == PASS_FOUND) {
        pass->bound = dp.table.at[0].cost;
        trace_back(&dp, entries, bought);
    }
    for (int node = 0; dp.tables && node <= tree->top; node++)
        VEC_FREE(&dp.tables[node]);
    VEC_FREE(&dp.table);
    VEC_FREE(&dp.choices);
    VEC_FREE(&dp.sum);
    VEC_FREE(&dp.spare);
    arena_free(&dp.arena);
    return ok;
}
