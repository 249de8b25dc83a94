#include "graph/moat_nest.h"

#include <limits.h>

#include "base/sum.h"
#include "base/union_find.h"

bool moat_nest_init(MoatNest *nest, int node_count) {
    *nest = (MoatNest){0};
    nest->around = ARENA_NEW(&nest->arena, double, 2 * (size_t)node_count);
    nest->residue = ARENA_NEW(&nest->arena, double, 2 * (size_t)node_count);
    nest->up = ARENA_NEW(&nest->arena, int, node_count);
    nest->at = ARENA_NEW(&nest->arena, int, node_count);
    return !nest->arena.failed;
}

void moat_nest_free(MoatNest *nest) {
    arena_free(&nest->arena);
}

void moat_nest_update(MoatNest *nest, const Moats *moats) {
    int count = moats->graph->site_count, *up = nest->up;
    for (int id = count + moats->forest.count - 1; id >= 0; id--) {
        int parent = moats->parent[id];
        Sum sum = parent < 0 ? (Sum){0} : (Sum){nest->around[parent], nest->residue[parent], 0};
        sum_add(&sum, moats->duals[id]);
        nest->around[id] = sum.high + sum.low;
        nest->residue[id] = addition_error(sum.high, sum.low, nest->around[id]);
    }
    sets_reset(up, count);
    for (int node = 0; node < count; node++)
        nest->at[node] = INT_MAX;
    for (int i = 0; i < moats->forest.count; i++) {
        int a = moats->forest.at[i].u, b = moats->forest.at[i].v;
        while (up[a] >= 0)
            a = up[a];
        while (up[b] >= 0)
            b = up[b];
        nest->at[a ^ b ^ sets_join(up, a, b)] = count + i;
    }
}
