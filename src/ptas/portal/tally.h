/* What a set of picks adds to the prices' bound: their reduced costs, and a cut's dual for each hit
 * after its first. One bit says that a cut has been hit. Cuts that never matter to the same cell
 * share a bit, so each cell has its own table of what a second hit costs. */
#ifndef GP2P_PTAS_PORTAL_TALLY_H
#define GP2P_PTAS_PORTAL_TALLY_H

#include <stdint.h>

enum {
    HIT_WORDS = 4,
    HIT_BITS = 64 * HIT_WORDS
};

typedef struct {
    uint64_t word[HIT_WORDS];
} HitSet;

typedef struct {
    double reduced;
    HitSet hits;
} Tally;

static inline HitSet hits_union(HitSet a, const HitSet *b) {
    for (int i = 0; i < HIT_WORDS; i++)
        a.word[i] |= b->word[i];
    return a;
}

static inline HitSet hits_without(HitSet a, const HitSet *b) {
    for (int i = 0; i < HIT_WORDS; i++)
        a.word[i] &= ~b->word[i];
    return a;
}

/* The duals of the cuts that are in both sets. */
static inline double hits_twice(const HitSet *a, const HitSet *b, const float *duals) {
    double sum = 0;
    for (int i = 0; i < HIT_WORDS; i++)
        for (uint64_t both = a->word[i] & b->word[i]; both; both &= both - 1)
            sum += duals[64 * i + __builtin_ctzll(both)];
    return sum;
}

/* Adds picks that the tally does not hold yet. */
static inline void tally_add(Tally *tally, const Tally *more, const float *duals) {
    tally->reduced += more->reduced + hits_twice(&tally->hits, &more->hits, duals);
    tally->hits = hits_union(tally->hits, &more->hits);
}

#endif
