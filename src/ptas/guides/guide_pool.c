#include "ptas/guides/guide_pool.h"

#include "base/tolerance.h"
#include "geom/candidates.h"

enum {
    NEIGHBOURS = 8,
    HEAVY_NEIGHBOURS = 5,
    WEIGHT_CLASS = 8, /* the factor between the weights of one class of sites and the next */
    VARIATIONS = 40
};

/* Near neighbours among all sites, and among ever heavier ones for the links that pass lighter
 * sites by, and the hints' links. */
static bool guide_graph(Graph *graph, const KmstQuery *query) {
    int count = query->space->site_count, linked = count;
    IntVec sites = {0};
    LinkList links = {0};
    bool ok = VEC_RESERVE(&sites, count);
    for (; ok && sites.count < count; sites.count++)
        sites.at[sites.count] = sites.count;
    ok = ok && candidates_among(&links, query->space, &sites, NEIGHBOURS);
    for (int64_t least = 1; ok && least > 0;) {
        int kept = 0, weighted = 0;
        for (int i = 0; i < sites.count; i++) {
            weighted += query->weight[sites.at[i]] >= least;
            if (query->weight[sites.at[i]] >= least || query->required[sites.at[i]])
                sites.at[kept++] = sites.at[i];
        }
        sites.count = kept;
        if (kept > 1 && (kept < 0.75 * linked || (!weighted && kept < linked))) {
            ok = candidates_among(&links, query->space, &sites, HEAVY_NEIGHBOURS);
            linked = kept;
        }
        least = weighted && least < INT64_MAX / WEIGHT_CLASS ? least * WEIGHT_CLASS : 0;
    }
    for (int i = 0; ok && i < query->hint_count; i++)
        ok = links_append(&links, &query->hints[i]);
    *graph = (Graph){0};
    ok = ok && graph_build(graph, count, &links);
    VEC_FREE(&sites);
    VEC_FREE(&links);
    return ok;
}

bool guide_pool_init(GuidePool *pool, const KmstQuery *query, Budget *budget) {
    *pool = (GuidePool){.query = query};
    bool ok = guide_graph(&pool->graph, query);
    budget->work += 50 * (int64_t)pool->graph.links.count;
    return ok;
}

void guide_pool_free(GuidePool *pool) {
    for (int i = 0; i < POOL_SIZE; i++)
        VEC_FREE(&pool->trees[i].links);
    graph_free(&pool->graph);
}

bool guide_pool_add(GuidePool *pool, const CostedTree *tree) {
    int at = 0;
    while (at < pool->count && is_cheaper(pool->trees[at].cost, tree->cost))
        at++;
    if (at == POOL_SIZE || (at < pool->count && !is_cheaper(tree->cost, pool->trees[at].cost)))
        return true;
    pool->count = MIN(pool->count + 1, POOL_SIZE);
    for (int i = pool->count - 1; i > at; i--)
        SWAP(CostedTree, pool->trees[i], pool->trees[i - 1]);
    return tree_copy(&pool->trees[at], tree);
}

bool guide_pool_start(GuidePool *pool, Guides *guides) {
    const KmstQuery *query = pool->query;
    CostedTree guide = {0};
    bool ok = true;
    for (int i = 0; ok && i <= query->hint_count && (i == 0 || !budget_exhausted(&guides->budget));
         i++) {
        ok = guide_from_hint(guides, i < query->hint_count ? &query->hints[i] : &(LinkList){0},
                             &guide) &&
             guide_pool_add(pool, &guide);
        if (ok && guide.cost <= pool->trees[0].cost)
            pool->price = guides->spanning.price;
    }
    VEC_FREE(&guide.links);
    return ok;
}

bool guide_pool_draw(const GuidePool *pool, Guides *guides, bool best, CostedTree *guide,
                     LinkList *near) {
    double draw = random_real(&guides->random), skew = random_real(&guides->random);
    const CostedTree *first = &pool->trees[best ? 0 : (int)(skew * skew * pool->count)];
    const CostedTree *second = &pool->trees[random_below(&guides->random, pool->count)];
    bool afresh = !best && (draw < 0.25 || pool->count < POOL_SIZE / 2);
    bool crossed = !best && draw < 0.5 && first != second;
    guides->spanning.price = pool->price;
    return (!near || (links_copy(near, &first->links) && links_append(near, &second->links))) &&
           (afresh    ? guide_afresh(guides, pool->price, guide)
            : crossed ? guide_from_both(guides, first, second, guide)
                      : tree_copy(guide, first)) &&
           guide_vary(guides, guide, VARIATIONS, near);
}
