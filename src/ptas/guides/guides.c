#include "ptas/guides/guides.h"

#include <string.h>

#include "base/tolerance.h"
#include "base/union_find.h"

enum {
    MOST_WALKS = 3,
    LONGEST_WALK = 8,
    NOTED_VARIANTS = 8
};

bool guides_init(Guides *guides, const KmstQuery *query, const Graph *graph) {
    *guides = (Guides){0};
    bool ok = spanning_init(&guides->spanning, query, graph);
    guides->prizes = ARENA_NEW(&guides->spanning.arena, double, graph->site_count);
    guides->sets = ARENA_NEW(&guides->spanning.arena, int, graph->site_count);
    return ok && !guides->spanning.arena.failed;
}

void guides_free(Guides *guides) {
    spanning_free(&guides->spanning);
    moats_free(&guides->moats);
    VEC_FREE(&guides->trial.links);
    VEC_FREE(&guides->current.links);
    VEC_FREE(&guides->variant.links);
}

static double uniform(Guides *guides, double least, double most) {
    return least + (most - least) * random_real(&guides->random);
}

static void favour_none(Guides *guides) {
    memset(guides->spanning.favoured, 0, sizeof(bool) * guides->spanning.graph->site_count);
}

static void favour(Guides *guides, const LinkList *links) {
    for (int i = 0; i < links->count; i++)
        guides->spanning.favoured[links->at[i].u] = guides->spanning.favoured[links->at[i].v] =
            true;
}

/* A required site at random, or else a favoured one, or else any. */
static int draw_root(Guides *guides) {
    const Spanning *spanning = &guides->spanning;
    const bool *eligible =
        spanning->required_count ? spanning->query->required : spanning->favoured;
    int count = 0, sites = spanning->graph->site_count;
    for (int site = 0; site < sites; site++)
        count += eligible[site];
    int skip = random_below(&guides->random, count ? count : sites);
    for (int site = 0; count > 0; site++)
        if (eligible[site] && skip-- == 0)
            return site;
    return skip;
}

/* The tree DP's choice from one spanning tree around the favoured sites. */
static bool draw(Guides *guides, Bias bias, double cutoff, CostedTree *tree) {
    return spanning_grow(&guides->spanning, draw_root(guides), &bias, &guides->random,
                         &guides->budget) &&
           spanning_prune(&guides->spanning, cutoff, &guides->budget, tree);
}

/* Draws around a tree's own sites, which also links them as cheaply as can be, while that gains. */
static bool settle(Guides *guides, CostedTree *tree, int most) {
    for (int step = 0; step < most && tree->found && !budget_exhausted(&guides->budget); step++) {
        Bias bias = {.discount = 0.01,
                     .lure = uniform(guides, 0, 0.5) * guides->spanning.price,
                     .breadth = uniform(guides, 1.3, 2.5)};
        favour_none(guides);
        favour(guides, &tree->links);
        if (!draw(guides, bias, tree->cost, &guides->trial))
            return false;
        if (!guides->trial.found || guides->trial.cost >= tree->cost * (1 - COST_TIE))
            break;
        SWAP(CostedTree, *tree, guides->trial);
    }
    return true;
}

bool guide_from_hint(Guides *guides, const LinkList *hint, CostedTree *guide) {
    const KmstQuery *query = guides->spanning.query;
    int count = query->space->site_count, root = -1;
    sets_reset(guides->sets, count);
    for (int i = 0; i < hint->count; i++)
        sets_join(guides->sets, hint->at[i].u, hint->at[i].v);
    for (int site = 0; site < count; site++)
        if (query->required[site]) {
            root = root < 0 ? site : root;
            sets_join(guides->sets, root, site);
        }
    favour_none(guides);
    favour(guides, hint);
    for (int site = 0; root >= 0 && site < count; site++)
        guides->spanning.favoured[site] &=
            sets_find(guides->sets, site) == sets_find(guides->sets, root);
    return guide_from_favoured(guides, guide);
}

bool guide_from_favoured(Guides *guides, CostedTree *guide) {
    return draw(guides, (Bias){.discount = 0.01, .carry = 0.3, .breadth = 3}, INFINITY, guide) &&
           settle(guides, guide, 3);
}

/* Favours the sites of Goemans and Williamson's prize-collecting tree at a price. */
static bool favour_primal_dual(Guides *guides, double price) {
    const KmstQuery *query = guides->spanning.query;
    if (!guides->moats.graph && !moats_init(&guides->moats, guides->spanning.graph))
        return false;
    for (int site = 0; site < query->space->site_count; site++) {
        double prize = price * (double)MIN(query->weight[site], query->quota);
        guides->prizes[site] = query->required[site] ? INFINITY : prize * uniform(guides, 0.7, 1.3);
    }
    LinkList tree = {0};
    int site = 0;
    bool ok = moats_grow(&guides->moats, &(MoatRule){.prize = guides->prizes}, &guides->budget) &&
              (!guides->moats.finished ||
               moats_prune_strongly(&guides->moats, guides->prizes, 1.2, &tree, &site));
    favour(guides, &tree);
    VEC_FREE(&tree);
    return ok;
}

bool guide_afresh(Guides *guides, double price, CostedTree *guide) {
    double unit = price * guides->spanning.mean_weight;
    Bias bias = {.discount = 0.01,
                 .lure = uniform(guides, 0, 0.7) * price,
                 .noise = uniform(guides, 0, 0.5) * unit,
                 .carry = uniform(guides, 0, 0.7),
                 .breadth = uniform(guides, 1.5, 6)};
    favour_none(guides);
    if (random_below(&guides->random, 2) &&
        !favour_primal_dual(guides, price * uniform(guides, 0.7, 1.3)))
        return false;
    return draw(guides, bias, INFINITY, guide) && settle(guides, guide, 6);
}

bool guide_from_both(Guides *guides, const CostedTree *a, const CostedTree *b, CostedTree *guide) {
    favour_none(guides);
    favour(guides, &a->links);
    favour(guides, &b->links);
    return draw(guides, (Bias){.discount = 0.01, .breadth = 1}, INFINITY, guide) &&
           settle(guides, guide, 6);
}

/* Favours the sites on a random walk away from the tree, or stops favouring those on a walk along
 * it. */
static void walk(Guides *guides, int site, int steps, bool outwards) {
    const Graph *graph = guides->spanning.graph;
    bool *favoured = guides->spanning.favoured;
    for (int step = 0; step < steps; step++) {
        favoured[site] = outwards;
        const Arc *arc = graph_begin(graph, site);
        while (arc < graph_end(graph, site) &&
               (favoured[arc->to] == outwards || random_below(&guides->random, 2)))
            arc++;
        if (arc == graph_end(graph, site))
            return;
        site = arc->to;
    }
}

static bool draw_variant(Guides *guides, const CostedTree *tree, double cutoff) {
    double price = guides->spanning.price, unit = tree_mean_link(tree);
    favour_none(guides);
    favour(guides, &tree->links);
    int site = tree->site;
    for (int walks = 1 + random_below(&guides->random, MOST_WALKS); walks > 0; walks--) {
        if (tree->links.count > 0 && (site == tree->site || random_below(&guides->random, 2)))
            site = tree->links.at[random_below(&guides->random, tree->links.count)].v;
        walk(guides, site, 1 + random_below(&guides->random, LONGEST_WALK),
             random_below(&guides->random, 2));
    }
    Bias bias = {.discount = uniform(guides, 0.01, 0.8),
                 .lure = uniform(guides, 0, 0.5) * price,
                 .noise = uniform(guides, 0, 0.5) * unit,
                 .carry = uniform(guides, 0, 0.5),
                 .breadth = uniform(guides, 1.3, 3)};
    return draw(guides, bias, cutoff + unit, &guides->variant) &&
           settle(guides, &guides->variant, 1);
}

bool guide_vary(Guides *guides, CostedTree *guide, int times, LinkList *tried) {
    bool ok = tree_copy(&guides->current, guide);
    double heat = 0.5 * tree_mean_link(guide);
    for (int i = 0; ok && i < times && !budget_exhausted(&guides->budget); i++) {
        double cutoff = guides->current.cost + uniform(guides, 0, heat * (times - i) / times);
        ok = draw_variant(guides, &guides->current, cutoff);
        if (!ok || !guides->variant.found)
            continue;
        if (tried && times - i <= NOTED_VARIANTS)
            ok = links_append(tried, &guides->variant.links);
        if (guides->variant.cost <= cutoff)
            SWAP(CostedTree, guides->current, guides->variant);
        if (ok && guides->current.cost < guide->cost)
            ok = tree_copy(guide, &guides->current);
    }
    return ok;
}
