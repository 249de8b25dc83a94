#include "solver/coverage.h"

#include "base/sort.h"
#include "base/union_find.h"

enum {
    MOST_SUMS = 1 << 21,
    MOST_WORK = 100000000,
    CORE_ITEMS = 100 /* the smallest, which are tried in all ways where not all items can be */
};

/* A sum of some amounts, and the first item with which it came about. */
typedef struct {
    int64_t sum;
    int item;
} SubsetSum;

typedef VEC(SubsetSum) SubsetSums;

/* Waivers that compete for the spare supply of one part. The largest come first. */
typedef struct {
    const int64_t *charge;
    const int *waivers;
    bool *served;
    int count;
    int64_t room;
} Packing;

static int64_t amount_of(const Packing *packing, int item) {
    return packing->charge[packing->waivers[item]];
}

static int64_t greatest_divisor(int64_t a, int64_t b) {
    return b == 0 ? a : greatest_divisor(b, a % b);
}

/* Serves the first `count` items while they fit. Returns the room that is left. */
static int64_t pack_greedily(const Packing *packing, int count, int64_t room) {
    for (int item = 0; item < count; item++) {
        packing->served[item] = amount_of(packing, item) <= room;
        room -= packing->served[item] ? amount_of(packing, item) : 0;
    }
    return room;
}

static bool add_item(SubsetSums *sums, SubsetSums *spare, int item, int64_t amount, int64_t room) {
    if (!VEC_RESERVE(spare, 2 * (int64_t)sums->count) || !spare->at)
        return false;
    spare->count = 0;
    for (int old = 0, moved = 0;
         old < sums->count || (moved < sums->count && sums->at[moved].sum <= room - amount);) {
        bool moves = moved < sums->count && sums->at[moved].sum <= room - amount &&
                     (old == sums->count || sums->at[moved].sum + amount < sums->at[old].sum);
        SubsetSum next =
            moves ? (SubsetSum){sums->at[moved++].sum + amount, item} : sums->at[old++];
        if (spare->count == 0 || spare->at[spare->count - 1].sum < next.sum)
            spare->at[spare->count++] = next;
    }
    SWAP(SubsetSums, *sums, *spare);
    return true;
}

/* Lists the sums of the items from `first` on, smallest first, as far as the limits allow. If the
 * best leaves less than `left` of the room, it serves those and the greedy choice of the earlier
 * ones. */
static bool pack_by_sums(const Packing *packing, int first, int64_t *left, bool *complete) {
    SubsetSums sums = {0}, spare = {0};
    int64_t core = 0, work = 0;
    for (int item = first; item < packing->count; item++)
        core += amount_of(packing, item);
    int64_t kept = first == 0 ? packing->room : MIN(core / 2, packing->room),
            room = packing->room - kept;
    for (int item = 0; item < first; item++)
        room -= amount_of(packing, item) <= room ? amount_of(packing, item) : 0;
    room += kept;
    bool ok = VEC_PUSH(&sums, (SubsetSum){0, -1});
    int item = packing->count - 1;
    for (; ok && item >= first && sums.at[sums.count - 1].sum < room && sums.count < MOST_SUMS &&
           work < MOST_WORK;
         item--, work += sums.count)
        ok = add_item(&sums, &spare, item, amount_of(packing, item), room);
    *complete = item < 0;
    if (ok && room - sums.at[sums.count - 1].sum < *left) {
        *left = room - sums.at[sums.count - 1].sum;
        pack_greedily(packing, first, packing->room - kept);
        for (item = first; item < packing->count; item++)
            packing->served[item] = false;
        for (int at = sums.count - 1; at > 0;) {
            int64_t rest = sums.at[at].sum - amount_of(packing, sums.at[at].item);
            packing->served[sums.at[at].item] = true;
            while (sums.at[at].sum > rest)
                at--;
        }
    }
    VEC_FREE(&sums);
    VEC_FREE(&spare);
    return ok;
}

/* Adds one part's waivers to the coverage. */
static bool pack(Packing *packing, bool thorough, Coverage *coverage) {
    int64_t total = 0, divisor = 0;
    for (int item = 0; item < packing->count; item++) {
        total += amount_of(packing, item);
        divisor = greatest_divisor(amount_of(packing, item), divisor);
    }
    packing->room = MIN(total, packing->room - packing->room % MAX(divisor, 1));
    int64_t left = pack_greedily(packing, packing->count, packing->room);
    bool ok = true, complete = false;
    if (thorough && left > 0 && packing->count > CORE_ITEMS)
        ok = pack_by_sums(packing, packing->count - CORE_ITEMS, &left, &complete);
    if (ok && thorough && left > 0)
        ok = pack_by_sums(packing, 0, &left, &complete);
    coverage->waived += total - packing->room + left;
    coverage->least_waived += total - packing->room + (complete ? left : 0);
    for (int item = 0; ok && item < packing->count; item++)
        ok = packing->served[item] || VEC_PUSH(&coverage->waivers, packing->waivers[item]);
    return ok;
}

/* Orders the waivers by their parts, and within those the largest first. */
static bool order_waivers(const Problem *problem, int *parts, int *waivers, Arena *arena) {
    int first = problem->first_waiver, count = problem->site_count - first;
    double *keys = ARENA_NEW(arena, double, count);
    int *by_amount = ARENA_NEW(arena, int, count);
    for (int i = 0; keys && i < count; i++)
        keys[i] = -(double)problem->charge[first + i];
    if (arena->failed || !sort_order(keys, count, by_amount))
        return false;
    for (int i = 0; i < count; i++)
        keys[i] = sets_find(parts, first + by_amount[i]);
    if (!sort_order(keys, count, waivers))
        return false;
    for (int i = 0; i < count; i++)
        waivers[i] = first + by_amount[waivers[i]];
    return true;
}

bool find_coverage(const Problem *problem, int64_t enough, Coverage *coverage) {
    Arena arena = {0};
    int count = problem->site_count - problem->first_waiver;
    int *parts = sets_new(&arena, problem->site_count), *waivers = ARENA_NEW(&arena, int, count);
    int64_t *surplus = ARENA_NEW(&arena, int64_t, problem->site_count);
    bool *served = ARENA_NEW(&arena, bool, count), ok = !arena.failed;
    for (int site = 1; ok && !problem_is_graph(problem) && site < problem->first_pendant; site++)
        sets_join(parts, 0, site);
    for (int i = 0; ok && i < problem->links.count; i++)
        sets_join(parts, problem->links.at[i].u, problem->links.at[i].v);
    for (int site = 0; ok && site < problem->site_count; site++)
        surplus[sets_find(parts, site)] += problem->charge[site];
    ok = ok && order_waivers(problem, parts, waivers, &arena);
    for (int thorough = 0; ok && thorough < 2 && (!thorough || coverage->waived > enough);
         thorough++) {
        coverage->waivers.count = 0;
        coverage->waived = coverage->least_waived = 0;
        for (int first = 0, end = 0; ok && first < count; first = end) {
            int part = sets_find(parts, waivers[first]);
            while (end < count && sets_find(parts, waivers[end]) == part)
                end++;
            ok = pack(
                &(Packing){problem->charge, waivers + first, served, end - first, surplus[part]},
                thorough, coverage);
        }
    }
    arena_free(&arena);
    return ok;
}
