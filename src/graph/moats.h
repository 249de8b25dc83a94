/* Goemans and Williamson's moat growing, for total charge zero and for prize-collecting trees.
 *
 * Every active cluster of sites grows its moat at the same rate. A link is bought, and its two
 * clusters merge, once the moats that it crosses add up to its cost. Each link is split into two
 * shares that are watched apart (Cole, Hariharan, Lewenstein and Porat), so a growth takes
 * near-linear time. One Moats serves many growths on the same graph. */
#ifndef GP2P_GRAPH_MOATS_H
#define GP2P_GRAPH_MOATS_H

#include "base/budget.h"
#include "core/graph.h"

/* Which clusters are active. Set exactly one of `charge` and `prize`. */
typedef struct {
    const int64_t *charge; /* those whose charge is not zero */
    /* Those whose prizes exceed the moats inside them. Prizes are not negative. An infinite prize
     * makes a site required. The first required site is the root, whose cluster never grows. */
    const double *prize;
    const bool *excluded; /* sites that no link may touch; may be NULL */
} MoatRule;

typedef struct {
    const Graph *graph;
    /* The bought links, in order. Cluster v is site v, and link i made cluster site_count + i. */
    LinkList forest;
    int *parent;   /* the cluster that each cluster merged into, or -1 */
    double *duals; /* each cluster's dual variable */
    int root;      /* or -1 */
    /* A lower bound, on this graph: for charges, on the cost of a forest whose components all have
     * charge zero; for prizes, on the cost of a tree plus the prizes that it misses. Infinite if
     * there is no such forest or tree. Neither missing links nor links that rounding has overpaid
     * are accounted for: moat_pricing.h does that. */
    double dual;
    bool finished; /* false if the budget ended first; the dual still holds */
    struct MoatGrowth *growth;
    Arena arena;
} Moats;

/* These return false without memory. Free the moats either way. */
bool moats_init(Moats *moats, const Graph *graph);
void moats_free(Moats *moats);
bool moats_grow(Moats *moats, const MoatRule *rule, Budget *budget);

/* After a finished growth by charges: the links that some charge must cross. They cost at most
 * twice the dual. */
bool moats_prune_balanced(const Moats *moats, const int64_t *charge, LinkList *layout);

/* Strong pruning, after a finished growth by prizes: the subtree of the forest, through the root if
 * there is one, that minimises its cost plus `scale` times the prizes it misses. With a root and a
 * scale of 1 or 2, that sum is at most twice the dual. `site` receives one of the tree's sites. */
bool moats_prune_strongly(const Moats *moats, const double *prize, double scale, LinkList *tree,
                          int *site);

#endif
