/* Finding a violated cut is NP-hard, so sets are grown with noise: from each node with a charge,
 * and from some of the cuts that have a dual value. */
#include "base/heap.h"
#include "base/tolerance.h"
#include "bound/cuts/growth.h"

enum {
    CUTS_PER_GROWTH = 3,
    HOPELESS_CROSSING = 4
};

typedef struct {
    CutLp *lp;
    Growth growth;
    uint64_t *known, mask; /* a hash table of the cuts */
    int cut_limit;
    double least_violation;
    /* Scratch space for waivers: */
    IntVec members;
    Heap waivers;
    int *mark, stamp;
} Separator;

static uint64_t *find_hash(const Separator *separator, uint64_t hash) {
    uint64_t slot = hash >> 1 & separator->mask;
    while (separator->known[slot] && separator->known[slot] != hash)
        slot = (slot + 1) & separator->mask;
    return &separator->known[slot];
}

static bool list_known_cuts(Separator *separator) {
    const CutPool *pool = &separator->lp->pool;
    separator->cut_limit = pool->cuts.count + 2 * separator->lp->network->node_count;
    while (separator->mask < 2 * (uint64_t)separator->cut_limit)
        separator->mask = 2 * separator->mask + 1;
    separator->known = ARENA_NEW(&separator->growth.arena, uint64_t, separator->mask + 1);
    for (int i = 0; separator->known && i < pool->cuts.count; i++)
        *find_hash(separator, pool->cuts.at[i].hash) = pool->cuts.at[i].hash;
    return separator->known != NULL;
}

/* Of the set's cut; at least, where a choice of the counted supplies is open. */
static double violation(const Growth *growth) {
    const SetTotals *set = &growth->totals;
    if (network_needs(growth->lp->network, growth->side, set->charge))
        return 1 - set->crossing;
    if (growth->side == SIDE_IN || set->charge <= 0)
        return 0;
    return 1 - set->crossing -
           (set->has_demand ? set->unused / (double)set->charge : set->least_unused);
}

/* Dinkelbach's method: a supply is left out if its unused share is above that of the excess. */
static void count_supplies(CutLp *lp, Cut *cut, const SetTotals *set) {
    const int64_t *charge = lp->network->charge;
    int *members = cut_pool_members(&lp->pool, cut), open = cut->size;
    double unused = set->unused;
    cut->excess = set->charge;
    for (int before = -1; before != open;) {
        before = open;
        for (int i = open - 1; i >= 0; i--) {
            int node = members[i];
            if (charge[node] > 0 &&
                (charge[node] >= cut->excess ||
                 lp->unused[node] <= unused / (double)cut->excess + BORDER_SLACK))
                continue;
            cut->excess -= MAX(charge[node], 0);
            unused -= lp->unused[node] * (double)charge[node];
            members[i] = members[--open];
            members[open] = node;
        }
    }
    for (int i = 0; i < open; i++)
        cut_pool_count(&lp->pool, cut, i);
}

/* Lists the growth's first members, and as many of their waivers as leave the set short. The
 * dearest waivers are the last to join. */
static bool list_with_waivers(Separator *separator, const SetTotals *set) {
    const Network *network = separator->lp->network;
    IntVec *members = &separator->members;
    Heap *waivers = &separator->waivers;
    if (!VEC_RESERVE(members, 2 * (int64_t)set->size))
        return false;
    int stamp = ++separator->stamp;
    for (members->count = 0; members->count < set->size; members->count++)
        separator->mark[members->at[members->count] = separator->growth.members[members->count]] =
            stamp;
    for (int i = 0; i < set->size; i++) {
        int waiver = network->waiver[members->at[i]];
        if (waiver >= 0 && separator->mark[waiver] != stamp)
            heap_push(waivers, network->cost[network->first[waiver]], waiver);
    }
    for (int64_t charge = set->charge; waivers->count > 0;) {
        int waiver = heap_pop(waivers).item;
        if (charge + network->charge[waiver] < 0) {
            charge += network->charge[waiver];
            members->at[members->count++] = waiver;
        }
    }
    return !waivers->failed;
}

/* Adds the cut of the growth's first members, unless it is known. */
static bool add_cut(Separator *separator, const SetTotals *set) {
    CutLp *lp = separator->lp;
    if (lp->pool.cuts.count >= separator->cut_limit || lp->pool.members.count > lp->size_limit)
        return true;
    Side side = separator->growth.side;
    bool waives = lp->network->waiver && side == SIDE_IN;
    if (waives && !list_with_waivers(separator, set))
        return false;
    Cut *cut = waives
                   ? cut_pool_add(&lp->pool, side, separator->members.at, separator->members.count)
                   : cut_pool_add(&lp->pool, side, separator->growth.members, set->size);
    if (!cut)
        return false;
    if (!network_needs(lp->network, cut->side, set->charge))
        count_supplies(lp, cut, set);
    uint64_t *slot = find_hash(separator, cut->hash);
    if (*slot)
        cut_pool_remove_last(&lp->pool);
    else
        *slot = cut->hash;
    separator->growth.work += set->size;
    return true;
}

/* Grows the set from this node on. Adds the best cut of each range of sizes: violated, and small.
 */
static bool grow(Separator *separator, int node, double size_limit, Budget *budget) {
    Growth *growth = &separator->growth;
    const SetTotals *set = &growth->totals;
    SetTotals best = {0};
    double best_score = 0;
    for (int found = 0; node >= 0 && found < CUTS_PER_GROWTH; node = growth_next(growth)) {
        growth_add(growth, node);
        double score = (violation(growth) - separator->least_violation) / (20.0 + set->size);
        if (score > best_score && !*find_hash(separator, set->hash)) {
            best_score = score;
            best = *set;
        }
        if (best_score > 0 && set->size > 2 * best.size + 1) {
            if (!add_cut(separator, &best))
                return false;
            best_score = 0;
            found++;
        }
        if (set->size >= size_limit || set->crossing > HOPELESS_CROSSING)
            break;
    }
    budget_spend(budget, growth->work + 10);
    growth->work = 0;
    return best_score == 0 || add_cut(separator, &best);
}

static bool grow_from_node(Separator *separator, int node, int size, Budget *budget) {
    CutLp *lp = separator->lp;
    if (lp->network->charge[node] == 0 || lp->unused[node] > 0.98)
        return true;
    growth_restart(&separator->growth, lp->network->charge[node] < 0 ? SIDE_IN : SIDE_OUT);
    /* Now and then a set may grow far beyond the usual size. */
    return grow(separator, node, size / sqrt(1.0001 - random_real(&lp->random)), budget);
}

/* Half of the time, one member is left out at first. */
static bool grow_from_cut(Separator *separator, Cut cut, Budget *budget) {
    CutLp *lp = separator->lp;
    if (cut.dual == 0 || cut.size < 3 || random_real(&lp->random) > 0.2)
        return true;
    growth_restart(&separator->growth, cut.side);
    int skipped = random_below(&lp->random, 2 * cut.size);
    for (int i = 0; i < cut.size; i++)
        if (i != skipped)
            growth_add(&separator->growth, cut_pool_members(&lp->pool, &cut)[i]);
    return grow(separator, growth_next(&separator->growth), 8 + 1.5 * cut.size, budget);
}

bool cut_lp_separate(CutLp *lp, int size, Budget *budget) {
    Separator separator = {.lp = lp, .least_violation = 0.002 + 1.0 / (lp->round + 10)};
    int old_cuts = lp->pool.cuts.count;
    bool ok = growth_init(&separator.growth, lp) && list_known_cuts(&separator);
    if (ok && lp->network->waiver)
        ok = (separator.mark = ARENA_NEW(&separator.growth.arena, int, lp->network->node_count));
    for (int node = 0; ok && node < lp->network->node_count && !budget->exhausted; node++)
        ok = grow_from_node(&separator, node, size, budget);
    for (int i = 0; ok && i < old_cuts && !budget->exhausted; i++)
        ok = grow_from_cut(&separator, lp->pool.cuts.at[i], budget);
    VEC_FREE(&separator.members);
    heap_free(&separator.waivers);
    growth_free(&separator.growth);
    return ok;
}
