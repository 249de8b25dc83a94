/* Prices for the trees of several queries that must not share a site. Each site has a toll, which
 * rises while the relaxations use more than all of it. Such trees cost at least the sum of the
 * queries' bounds with the tolls, less the sum of the tolls. */
#ifndef GP2P_PTAS_PRICES_RIVALS_H
#define GP2P_PTAS_PRICES_RIVALS_H

#include "ptas/prices/price_memory.h"

typedef struct {
    const KmstQuery *query; /* with a required site, the tolls so far, and a memory */
    const int *names;       /* of its sites, among those of all rivals */
    double price;           /* a guess, should the memory have none */
    double bound;           /* receives what the prices prove with the new tolls, or 0 */
} Rival;

typedef struct {
    Rival *rivals;
    int count;
    int name_count;
    double *tolls;         /* by name */
    const bool *toll_free; /* by name: these keep a toll of 0 */
    double scale;          /* a typical link's cost */
    double first_level;
    int rounds;
} Rivalry;

/* Moves the tolls and the rivals' prices, which their memories keep. Returns false without memory.
 */
bool price_rivals(const Rivalry *rivalry, Budget *budget);

#endif
