#include "ptas/prices/light_sets.h"

#include "base/heap.h"

/* A larger set must be left by this much less. */
#define LEAST_GAIN 0.01

typedef struct {
    double change; /* of what leaves the set, if it joins */
    double bias;
    int place; /* in the order of joining, from 1; 0 if it was not met, and -1 on the frontier */
} Joiner;

typedef struct {
    Prices *prices;
    const FlowNetwork *arcs;
    Joiner *nodes;
    Heap frontier;
    double favour, thrift, noise; /* of shares in the tree, of light nodes, and of chance */
    int64_t work;
} LightSet;

static void meet(LightSet *set, int node) {
    const RootedQuery *rooted = set->prices->rooted;
    Joiner *joiner = &set->nodes[node];
    for (int arc = set->arcs->first[node]; arc >= 0;
         arc = set->arcs->arcs.at[arc].next, set->work++)
        joiner->change += set->arcs->arcs.at[arc].capacity;
    joiner->bias = set->favour * prices_left_out(set->prices, node) +
                   set->thrift * (double)rooted->weight[node] +
                   set->noise * random_real(&set->prices->random);
    joiner->place = -1;
}

static void join(LightSet *set, int node, int place) {
    const FlowArc *arcs = set->arcs->arcs.at;
    set->nodes[node].place = place;
    for (int arc = set->arcs->first[node]; arc >= 0; arc = arcs[arc].next, set->work += 6) {
        Joiner *next = &set->nodes[arcs[arc].to];
        if (next->place > 0)
            continue;
        if (next->place == 0)
            meet(set, arcs[arc].to);
        next->change -= arcs[arc].capacity + arcs[arc ^ 1].capacity;
        heap_push(&set->frontier, next->change + next->bias, arcs[arc].to);
    }
}

/* Returns the size at which the least leaves it, if that is below the limit, or else 0. */
static int grow(LightSet *set, double most_leaving) {
    const RootedQuery *rooted = set->prices->rooted;
    int64_t weight = 0;
    double leaving = 0;
    int size = 0, best = 0;
    meet(set, rooted->root);
    heap_push(&set->frontier, 0, rooted->root);
    while (set->frontier.count > 0) {
        int node = heap_pop(&set->frontier).item;
        if (set->nodes[node].place > 0 || weight + rooted->weight[node] >= rooted->quota)
            continue;
        weight += rooted->weight[node];
        leaving += set->nodes[node].change;
        join(set, node, ++size);
        best = leaving < most_leaving ? size : best;
        most_leaving = best == size ? leaving - LEAST_GAIN : most_leaving;
    }
    return best;
}

bool find_light_set(Prices *prices, const FlowNetwork *arcs, double most_leaving, IntVec *outside,
                    Budget *budget) {
    const RootedQuery *rooted = prices->rooted;
    double mean_weight = (double)rooted->total_weight / rooted->node_count;
    LightSet set = {.prices = prices,
                    .arcs = arcs,
                    .nodes = calloc((size_t)rooted->node_count, sizeof *set.nodes)};
    set.favour = 4 * random_real(&prices->random);
    set.thrift = 0.1 * random_real(&prices->random) / fmax(mean_weight, DBL_MIN);
    set.noise = random_real(&prices->random);
    bool ok = set.nodes && VEC_RESERVE(outside, rooted->node_count);
    int size = ok ? grow(&set, most_leaving) : 0;
    outside->count = 0;
    for (int node = 0; size > 0 && node < rooted->node_count; node++)
        if (set.nodes[node].place <= 0 || set.nodes[node].place > size)
            outside->at[outside->count++] = node;
    budget_spend(budget, set.work + rooted->node_count / 4);
    ok &= !set.frontier.failed;
    heap_free(&set.frontier);
    free(set.nodes);
    return ok;
}
