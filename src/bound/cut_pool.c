#include "bound/cut_pool.h"

#include <string.h>

#include "base/random.h"

/* Sums of these stay odd. */
uint64_t hash_of_side(Side side) {
    return 2 * (uint64_t)side + 1;
}

uint64_t hash_of_member(int node) {
    return 2 * random_mix((uint64_t)node, 0);
}

Cut *cut_pool_add(CutPool *pool, Side side, const int *members, int size) {
    Cut cut = {.first = pool->members.count,
               .size = size,
               .side = (uint8_t)side,
               .hash = hash_of_side(side)};
    for (int i = 0; i < size; i++)
        cut.hash += hash_of_member(members[i]);
    if (!VEC_RESERVE(&pool->members, (int64_t)cut.first + size) || !VEC_PUSH(&pool->cuts, cut))
        return NULL;
    memcpy(pool->members.at + cut.first, members, (size_t)size * sizeof *members);
    pool->members.count += size;
    return &pool->cuts.at[pool->cuts.count - 1];
}

void cut_pool_count(CutPool *pool, Cut *cut, int place) {
    int *members = cut_pool_members(pool, cut);
    cut->hash += 2 * random_mix((uint64_t)members[place], 1);
    SWAP(int, members[place], members[cut->counted]);
    cut->counted++;
}

void cut_pool_remove_last(CutPool *pool) {
    pool->members.count = pool->cuts.at[--pool->cuts.count].first;
}

void cut_pool_drop_idle(CutPool *pool) {
    int kept = 0, members = 0;
    for (int i = 0; i < pool->cuts.count; i++) {
        Cut cut = pool->cuts.at[i];
        if (cut.dual == 0 && cut.idle)
            continue;
        cut.idle = cut.dual == 0;
        memmove(pool->members.at + members, cut_pool_members(pool, &cut),
                (size_t)cut.size * sizeof(int));
        cut.first = members;
        members += cut.size;
        pool->cuts.at[kept++] = cut;
    }
    pool->cuts.count = kept;
    pool->members.count = members;
}

void cut_pool_align_duals(CutPool *pool) {
    double total = 0;
    for (int i = 0; i < pool->cuts.count; i++)
        total += pool->cuts.at[i].dual;
    double grain = fmax(ldexp(1, ilogb(fmax(total, DBL_MIN)) - 50), DBL_TRUE_MIN);
    for (int i = 0; i < pool->cuts.count; i++)
        pool->cuts.at[i].dual = floor(pool->cuts.at[i].dual / grain) * grain;
}

/* Without an arc out, the counted supplies can serve only the set's own demand, and so leave at
 * least their excess over it unused. */
static bool is_valid_cut(const Cut *cut, const int *members, const Network *network) {
    int64_t charge = 0, excess = 0;
    for (int i = 0; i < cut->size; i++) {
        int64_t own = network->charge[members[i]];
        if (members[i] == network->outside || (i < cut->counted && own <= 0))
            return false;
        charge += own;
        excess += i < cut->counted || own < 0 ? own : 0;
    }
    return cut->counted == 0 ? network_needs(network, cut->side, charge)
                             : cut->side == SIDE_OUT && cut->excess > 0 && cut->excess <= excess;
}

bool cut_pool_is_valid(const CutPool *pool, const Network *network) {
    for (int i = 0; i < pool->cuts.count; i++) {
        const Cut *cut = &pool->cuts.at[i];
        if (!(cut->dual >= 0) || !is_valid_cut(cut, cut_pool_members(pool, cut), network))
            return false;
    }
    return true;
}

void cut_pool_free(CutPool *pool) {
    VEC_FREE(&pool->cuts);
    VEC_FREE(&pool->members);
}
