/* The options that every algorithm heeds. */
#ifndef GP2P_CORE_RUN_OPTIONS_H
#define GP2P_CORE_RUN_OPTIONS_H

#include <stdint.h>

typedef struct {
    double epsilon;    /* NaN until the algorithm's default is filled in */
    double time_limit; /* NaN for none */
    double effort;
    int64_t memory_limit;
    int64_t threads; /* -1 until the number of cores is filled in */
    int64_t seed;
    const struct SchemeOptions *scheme; /* opaque outside src/ptas; NULL in a run without it */
} RunOptions;

#endif
