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

void cut_pool_free(CutPool *pool) {
    VEC_FREE(&pool->cuts);
    VEC_FREE(&pool->members);
}
