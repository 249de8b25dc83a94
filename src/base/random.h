/* Seeded random numbers: GSL's taus2, held by value so that nothing is allocated. */
#ifndef GP2P_BASE_RANDOM_H
#define GP2P_BASE_RANDOM_H

#include <gsl/gsl_rng.h>
#include <stdint.h>

typedef struct {
    unsigned long state[3];
} Random;

/* A view of the generator for GSL's own calls: gsl_ran_shuffle(RANDOM_GSL(random), ...). */
#define RANDOM_GSL(random) (&(gsl_rng){gsl_rng_taus2, (random)->state})

/* Mixes two numbers into a seed or a hash. */
static inline uint64_t random_mix(uint64_t a, uint64_t b) {
    uint64_t x = a * 0x9E3779B97F4A7C15U + b + 1;
    x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9U;
    x = (x ^ (x >> 27)) * 0x94D049BB133111EBU;
    return x ^ (x >> 31);
}

/* One of a seed's streams. A stream per task, not per thread, keeps results repeatable. */
static inline Random random_new(uint64_t seed, uint64_t stream) {
    Random random = {{0}};
    gsl_rng_set(RANDOM_GSL(&random), random_mix(seed, stream) >> 32);
    return random;
}

static inline uint32_t random_bits(Random *random) {
    return (uint32_t)gsl_rng_get(RANDOM_GSL(random));
}

/* Uniform in [0, 1). */
static inline double random_real(Random *random) {
    return random_bits(random) * 0x1p-32;
}

/* From 0 to count - 1, uniform up to count / 2^32. */
static inline int random_below(Random *random, int count) {
    return (int)(((uint64_t)random_bits(random) * (uint64_t)count) >> 32);
}

#endif
