#include "ptas/prices/prices.h"

/* In mean links. The temperature falls as the square of the level, from this one on. */
#define FIRST_TEMPERATURE 0.1
#define COOLING_LEVELS 10
/* In mean links: the reduced cost up to which picks take part in the sweeps, when cold. */
#define PICK_MARGIN 0.4
#define ROUNDS_PER_PRICING 3

bool prices_init(Prices *prices, const RootedQuery *rooted, double price, double scale) {
    *prices = (Prices){.rooted = rooted,
                       .price = price,
                       .scale = scale,
                       .pace = 1,
                       .bound = -INFINITY,
                       .random = random_new(rooted->query->seed, 0)};
    prices->first = ARENA_NEW(&prices->arena, int, rooted->node_count + 1);
    prices->totals = ARENA_NEW(&prices->arena, double, rooted->node_count);
    return !prices->arena.failed;
}

void prices_free(Prices *prices) {
    cut_pool_free(&prices->pool);
    VEC_FREE(&prices->picks);
    int_lists_free(&prices->hits);
    VEC_FREE(&prices->shares);
    VEC_FREE(&prices->heads);
    arena_free(&prices->arena);
}

bool prices_add_cut(Prices *prices, const int *members, int size, double dual) {
    const RootedQuery *rooted = prices->rooted;
    Cut *cut = cut_pool_add(&prices->pool, SIDE_IN, members, size);
    if (!cut)
        return false;
    int64_t outside = rooted->total_weight;
    bool required = false;
    for (int i = 0; i < size; i++) {
        outside -= rooted->weight[members[i]];
        required |= rooted->required[members[i]];
    }
    if (!required && outside >= rooted->quota)
        cut_pool_count(&prices->pool, cut, 0);
    cut->dual = dual;
    return true;
}

static bool list_hits_of(Prices *prices, int index, int *mark) {
    const Cut *cut = &prices->pool.cuts.at[index];
    const int *members = cut_pool_members(&prices->pool, cut);
    IntVec *hits = &prices->hits.items;
    for (int i = 0; i < cut->size; i++)
        mark[members[i]] = index + 1;
    for (int i = 0; i < cut->size; i++) {
        int begin = prices->first[members[i]], end = prices->first[members[i] + 1];
        if (!VEC_RESERVE(hits, (int64_t)hits->count + end - begin))
            return false;
        mark[STAYS_OUT] = i < cut->counted ? 0 : index + 1;
        for (int pick = begin; pick < end; pick++) {
            hits->at[hits->count] = pick;
            hits->count += mark[prices->picks.at[pick].tail] != index + 1;
        }
    }
    return VEC_PUSH(&prices->hits.first, hits->count);
}

bool prices_list_hits(Prices *prices, Budget *budget) {
    int *mark = calloc((size_t)prices->rooted->node_count + 1, sizeof *mark);
    prices->hits.first.count = prices->hits.items.count = 0;
    bool ok = mark && VEC_PUSH(&prices->hits.first, 0);
    for (int i = 0; ok && i < prices->pool.cuts.count; i++)
        ok = list_hits_of(prices, i, mark - STAYS_OUT);
    budget_spend(budget, 2 * (int64_t)prices->pool.members.count);
    free(mark);
    return ok;
}

bool prices_start_round(Prices *prices, bool first, Budget *budget) {
    prices->temperature =
        prices->scale * FIRST_TEMPERATURE * pow(1 + prices->level / COOLING_LEVELS, -2);
    double margin = PICK_MARGIN * prices->scale + 8 * prices->temperature;
    if ((first || prices->rounds % ROUNDS_PER_PRICING == 0) &&
        !prices_list_picks(prices, margin, budget))
        return false;
    return budget->exhausted || (prices_list_hits(prices, budget) && prices_set_shares(prices));
}

int prices_sweeps_due(const Prices *prices) {
    return (int)(4 + 0.2 * prices->level);
}

bool prices_end_round(Prices *prices, Budget *budget) {
    if (budget->exhausted)
        return true;
    int count = prices->rooted->node_count;
    if (!prices->mostly_in && !(prices->mostly_in = ARENA_NEW(&prices->arena, bool, count)))
        return false;
    for (int node = 0; node < count; node++)
        prices->mostly_in[node] = prices_left_out(prices, node) < 0.5;
    prices->rounds++;
    prices->level += prices->pace;
    cut_pool_drop_idle(&prices->pool);
    return prices_separate(prices, 0.005 + 0.5 / (prices->level + 5), budget);
}

bool prices_improve(Prices *prices, int rounds, Budget *budget) {
    bool ok = true;
    for (int i = 0; ok && i < rounds && !budget_exhausted(budget); i++) {
        ok = prices_start_round(prices, i == 0, budget);
        for (int sweep = prices_sweeps_due(prices); ok && sweep > 0 && !budget->exhausted; sweep--)
            prices_sweep(prices, budget);
        ok = ok && prices_end_round(prices, budget);
    }
    return ok;
}
