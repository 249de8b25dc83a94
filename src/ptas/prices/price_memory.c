#include "ptas/prices/price_memory.h"

#include "base/union_find.h"

/* The level whose temperature lets the prices follow a change. */
#define WARM_LEVEL 20

bool prices_recall(Prices *prices, const PriceMemory *memory) {
    const RootedQuery *rooted = prices->rooted;
    Arena arena = {0};
    int *mark = sets_new(&arena, rooted->node_count);
    int *nodes = ARENA_NEW(&arena, int, rooted->node_count);
    bool ok = !arena.failed;
    for (int i = 0; ok && i < memory->pool.cuts.count; i++) {
        const Cut *cut = &memory->pool.cuts.at[i];
        int size = 0;
        for (int j = 0; j < cut->size; j++) {
            int node = rooted->network.node_of[cut_pool_members(&memory->pool, cut)[j]];
            if (mark[node] != i)
                nodes[size++] = node;
            mark[node] = i;
        }
        ok = mark[rooted->root] == i || prices_add_cut(prices, nodes, size, cut->dual);
    }
    prices->price = memory->level > 0 ? memory->price : prices->price;
    prices->level = memory->level;
    prices->pace = memory->level > 0 ? memory->pace : 1;
    arena_free(&arena);
    return ok;
}

static bool copy_cuts(CutPool *copy, const CutPool *pool) {
    cut_pool_free(copy);
    for (int i = 0; i < pool->cuts.count; i++) {
        const Cut *cut = &pool->cuts.at[i];
        if (cut->dual == 0)
            continue;
        Cut *added = cut_pool_add(copy, SIDE_IN, cut_pool_members(pool, cut), cut->size);
        if (!added)
            return false;
        added->dual = cut->dual;
        added->counted = cut->counted;
    }
    return true;
}

bool prices_remember(const Prices *prices, PriceMemory *memory) {
    memory->price = prices->price;
    memory->level = prices->level;
    memory->pace = prices->pace;
    bool ok = copy_cuts(&memory->pool, &prices->pool);
    for (int i = 0; i < memory->pool.members.count; i++)
        memory->pool.members.at[i] = rooted_site(prices->rooted, memory->pool.members.at[i]);
    return ok;
}

bool price_memory_fork(PriceMemory *fork, const PriceMemory *memory) {
    fork->price = memory->price;
    fork->pace = 1;
    fork->level = MIN(memory->level, WARM_LEVEL);
    return fork == memory || copy_cuts(&fork->pool, &memory->pool);
}

void price_memory_rename(PriceMemory *memory, const int *names) {
    CutPool *pool = &memory->pool;
    int cuts = 0, members = 0;
    for (int i = 0; i < pool->cuts.count; i++) {
        Cut cut = pool->cuts.at[i];
        if (cut.counted && names[pool->members.at[cut.first]] < 0)
            continue;
        int first = members;
        for (int j = cut.first; j < cut.first + cut.size; j++)
            if (names[pool->members.at[j]] >= 0)
                pool->members.at[members++] = names[pool->members.at[j]];
        cut.first = first;
        cut.size = members - first;
        if (cut.size > 0)
            pool->cuts.at[cuts++] = cut;
    }
    pool->cuts.count = cuts;
    pool->members.count = members;
}
