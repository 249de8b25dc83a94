/* Prices that outlive a query, for a like one to start from. Any cuts and duals are valid, so the
 * two may differ in their sites, their tolls and their quotas. */
#ifndef GP2P_PTAS_PRICES_PRICE_MEMORY_H
#define GP2P_PTAS_PRICES_PRICE_MEMORY_H

#include "ptas/prices/prices.h"

/* A zeroed one knows nothing. Its cuts hold sites. */
typedef struct PriceMemory {
    CutPool pool;
    double price;
    double level, pace; /* 0 before the first round */
} PriceMemory;

/* These return false without memory. */
bool prices_recall(Prices *prices, const PriceMemory *memory);
bool prices_remember(const Prices *prices, PriceMemory *memory);
/* A copy for a query that differs, whose prices will therefore warm up again. */
bool price_memory_fork(PriceMemory *fork, const PriceMemory *memory);

/* Gives each site another number. One that gets -1 is left out. */
void price_memory_rename(PriceMemory *memory, const int *names);

static inline size_t price_memory_bytes(const PriceMemory *memory) {
    return sizeof(Cut) * memory->pool.cuts.capacity + sizeof(int) * memory->pool.members.capacity;
}

#endif
