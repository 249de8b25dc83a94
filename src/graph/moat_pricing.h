/* Moats on points. They grow along candidate links, and may then overlap across a pair that the
 * candidates miss. Pricing finds such pairs, which makes the dual a bound for all pairs. It also
 * measures what rounding has overpaid, on graphs too. */
#ifndef GP2P_GRAPH_MOAT_PRICING_H
#define GP2P_GRAPH_MOAT_PRICING_H

#include "base/sum.h"
#include "core/problem.h"
#include "graph/moat_nest.h"

typedef struct {
    const Problem *problem;
    Moats moats; /* grow these; their graph gains links with each priced_moats_extend */
    /* After pricing: no forest's links are overpaid by more than `overlap` in all, so the dual
     * less this is a bound for the problem. Infinite if the budget ended first. */
    double overlap;
    LinkList missing; /* each site's most overpaid pair */
    Graph extended;
    MoatNest nest;
    struct MoatBoxes *boxes;
} PricedMoats;

/* These return false without memory. `graph` holds the problem's candidate links, and may have
 * more nodes after its sites. The
 * struct must stay at its address; free it either way. */
bool priced_moats_init(PricedMoats *priced, const Problem *problem, const Graph *graph);
void priced_moats_free(PricedMoats *priced);
/* Prices the last growth, which must have excluded no site. */
bool priced_moats_price(PricedMoats *priced, Budget *budget);
static inline double priced_moats_bound(const PricedMoats *priced) {
    return isinf(priced->overlap) ? 0 : add_down(priced->moats.dual, -priced->overlap);
}
/* Adds the missing pairs to the graph, and forgets the growth. */
bool priced_moats_extend(PricedMoats *priced);

#endif
