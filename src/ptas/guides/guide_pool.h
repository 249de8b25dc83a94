/* The best guides so far, for new ones to come from. Calls that return a bool give false without
 * memory. */
#ifndef GP2P_PTAS_GUIDES_GUIDE_POOL_H
#define GP2P_PTAS_GUIDES_GUIDE_POOL_H

#include "ptas/guides/guides.h"

enum {
    POOL_SIZE = 8
};

typedef struct {
    const KmstQuery *query;
    Graph graph;                 /* that guides are drawn on */
    CostedTree trees[POOL_SIZE]; /* of distinct costs, cheapest first */
    int count;
    double price; /* of a unit of weight, at the margin of the best first guide */
} GuidePool;

/* An empty pool. Free it either way. */
bool guide_pool_init(GuidePool *pool, const KmstQuery *query, Budget *budget);
void guide_pool_free(GuidePool *pool);
bool guide_pool_add(GuidePool *pool, const CostedTree *tree);

/* These spend the budget of the guides. */
/* Adds a guide near each hint, and at least one whatever the budget. */
bool guide_pool_start(GuidePool *pool, Guides *guides);
/* Draws a guide afresh, from the pool or from two of its trees, and varies it. With `best`, it is
 * the pool's best that is varied. Unless `near` is NULL, it gets the links of the trees on the way.
 */
bool guide_pool_draw(const GuidePool *pool, Guides *guides, bool best, CostedTree *guide,
                     LinkList *near);

#endif
