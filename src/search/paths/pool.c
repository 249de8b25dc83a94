#include "search/paths/pool.h"

#include <limits.h>

#include "search/paths/path_minor.h"
#include "search/paths/perturb.h"

enum {
    RECOMBINATION_LOOKS = 400
};

/* How many links are in only one of a member and the marked layout. */
static int difference(const PathLayout *member, const bool *marked, int marked_count) {
    int shared = 0;
    for (int i = 0; i < member->links.count; i++)
        shared += marked[member->links.at[i]];
    return member->links.count + marked_count - 2 * shared;
}

bool pool_add(Pool *pool, const Searcher *searcher, const PathLayout *layout) {
    bool *marked = calloc((size_t)searcher->network->graph->links.count + 1, sizeof *marked);
    if (!marked)
        return false;
    for (int i = 0; i < layout->links.count; i++)
        marked[layout->links.at[i]] = true;
    int nearest = -1, least = INT_MAX;
    for (int i = 0; i < pool->count; i++) {
        int distance = difference(&pool->members[i], marked, layout->links.count);
        if (distance < least && (distance == 0 || pool->members[i].cost >= layout->cost)) {
            nearest = i;
            least = distance;
        }
    }
    free(marked);
    budget_spend(searcher->budget, (int64_t)pool->count * layout->links.count / 4);
    if (least > 0 && pool->count < POOL_SIZE)
        nearest = pool->count++;
    return nearest < 0 || layout_copy(&pool->members[nearest], layout);
}

const PathLayout *pool_best(const Pool *pool) {
    const PathLayout *best = pool->members;
    for (int i = 1; i < pool->count; i++)
        if (pool->members[i].cost < best->cost)
            best = &pool->members[i];
    return best;
}

void pool_free(Pool *pool) {
    for (int i = 0; i < pool->count; i++)
        layout_free(&pool->members[i]);
    pool->count = 0;
}

/* Keeps the links among the parents' sites, and buys those that the parents share. */
static void set_fates(const Graph *graph, const PathLayout *parents[2], bool *used, Fate *fate) {
    for (int k = 0; k < 2; k++)
        for (int i = 0; i < parents[k]->links.count; i++) {
            int index = parents[k]->links.at[i];
            used[graph->links.at[index].u] = used[graph->links.at[index].v] = true;
            fate[index] = fate[index] == FATE_DROPPED ? FATE_KEPT : FATE_BOUGHT;
        }
    for (int i = 0; i < graph->links.count; i++) {
        bool among = used[graph->links.at[i].u] && used[graph->links.at[i].v];
        fate[i] = fate[i] == FATE_BOUGHT ? FATE_BOUGHT : among ? FATE_KEPT : FATE_DROPPED;
    }
}

bool recombine(Searcher *searcher, PathLayout *layout, const PathLayout *other) {
    const Graph *graph = searcher->network->graph;
    Arena arena = {0};
    bool *used = ARENA_NEW(&arena, bool, graph->site_count);
    Fate *fate = ARENA_NEW(&arena, Fate, graph->links.count);
    bool ok = !arena.failed;
    if (ok)
        set_fates(graph, (const PathLayout *[]){layout, other}, used, fate);
    ok = ok && (layout->cost <= other->cost || layout_copy(layout, other));
    double before = layout->cost;
    ok = ok && perturb_minor(searcher, layout, fate, RECOMBINATION_LOOKS);
    if (ok && is_cheaper(layout->cost, before))
        ok = searcher_prune(searcher, layout) && searcher_descend(searcher, layout);
    arena_free(&arena);
    return ok;
}
