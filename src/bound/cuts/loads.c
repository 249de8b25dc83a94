#include "bound/cuts/loads.h"

#include "base/sort.h"

static void list_cuts(Loads *loads, int node_count, const int *least_first) {
    const CutPool *pool = loads->pool;
    int *first = loads->cuts_at.first;
    for (int i = 0; i < pool->cuts.count; i++) {
        const Cut *cut = &pool->cuts.at[i];
        for (int j = 0; cut->dual > 0 && j < cut->size; j++) {
            int node = cut_pool_members(pool, cut)[j];
            first[node]++;
            loads->depth[node][cut->side] += cut->dual;
        }
    }
    for (int node = 0; node < node_count; node++)
        first[node + 1] += first[node];
    for (int i = 0; i < pool->cuts.count; i++) {
        const Cut *cut = &pool->cuts.at[least_first[i]];
        for (int j = 0; cut->dual > 0 && j < cut->size; j++)
            loads->cuts_at.items.at[--first[cut_pool_members(pool, cut)[j]]] = least_first[i];
    }
}

bool loads_init(Loads *loads, const CutPool *pool, int node_count) {
    int count = pool->cuts.count;
    *loads = (Loads){.pool = pool, .node = -1, .work = pool->members.count + 10 * (int64_t)count};
    loads->cuts_at.first = ARENA_NEW(&loads->arena, int, node_count + 1);
    loads->depth = arena_alloc(&loads->arena, (size_t)node_count, sizeof *loads->depth);
    loads->held = ARENA_NEW(&loads->arena, double, count);
    loads->cuts_at.items.at = ARENA_NEW(&loads->arena, int, pool->members.count);
    double *duals = ARENA_NEW(&loads->arena, double, count);
    int *order = ARENA_NEW(&loads->arena, int, count);
    if (loads->arena.failed)
        return false;
    for (int i = 0; i < count; i++)
        duals[i] = (float)pool->cuts.at[i].dual; /* fewer digits sort faster */
    if (!sort_order(duals, count, order))
        return false;
    list_cuts(loads, node_count, order);
    return true;
}

bool loads_borrow(Loads *copy, const Loads *loads) {
    *copy =
        (Loads){.pool = loads->pool, .cuts_at = loads->cuts_at, .depth = loads->depth, .node = -1};
    return (copy->held = ARENA_NEW(&copy->arena, double, loads->pool->cuts.count));
}

void loads_free(Loads *loads) {
    arena_free(&loads->arena);
}

void loads_focus(Loads *loads, int node) {
    const int *first = loads->cuts_at.first, *cuts = loads->cuts_at.items.at;
    if (loads->node >= 0)
        for (int i = first[loads->node]; i < first[loads->node + 1]; i++)
            loads->held[cuts[i]] = 0;
    loads->node = node;
    for (int i = first[node]; i < first[node + 1]; i++)
        loads->held[cuts[i]] = loads->pool->cuts.at[cuts[i]].dual;
}

/* An arc crosses the IN cuts of its head and the OUT cuts of its tail, but for those that hold both
 * of its ends. */
bool loads_between(Loads *loads, int other, double least, double load[SIDE_COUNT]) {
    const double *own = loads->depth[loads->node], *others = loads->depth[other];
    double in = own[SIDE_IN] + others[SIDE_OUT], out = own[SIDE_OUT] + others[SIDE_IN];
    double above = MAX(in, out) - least, shared = 0;
    const NodeLists *cuts = &loads->cuts_at;
    int i = cuts->first[other];
    for (; i < cuts->first[other + 1] && shared <= above; i++)
        shared += loads->held[cuts->items.at[i]];
    loads->work += 4 + (i - cuts->first[other]) / 4;
    load[SIDE_IN] = in - shared;
    load[SIDE_OUT] = out - shared;
    return shared <= above;
}
