#include "search/anneal/hung_forest.h"

#include "core/rooted_forest.h"

bool hung_init(HungForest *forest, const int64_t *charge, int site_count) {
    *forest = (HungForest){.site_count = site_count, .charge = charge};
    forest->sites = ARENA_NEW(&forest->arena, HungSite, site_count);
    forest->saved = ARENA_NEW(&forest->arena, HungSite, site_count);
    forest->is_changed = ARENA_NEW(&forest->arena, bool, site_count);
    forest->changed = ARENA_NEW(&forest->arena, int, site_count);
    return !forest->arena.failed;
}

void hung_free(HungForest *forest) {
    arena_free(&forest->arena);
}

bool hung_load(HungForest *forest, const LinkList *links) {
    HungSite *sites = forest->sites;
    Arena arena = {0};
    RootedForest rooted;
    bool ok = forest_hang(&rooted, links, forest->site_count, -1, &arena);
    hung_commit(forest);
    for (int site = 0; ok && site < forest->site_count; site++)
        sites[site] =
            (HungSite){rooted.parent[site], 0, 0, forest->charge[site], forest->charge[site] < 0};
    for (int i = 0; ok && i < forest->site_count; i++) {
        HungSite *site = &sites[rooted.order[i]];
        if (site->parent < 0)
            continue;
        site->cost = links->at[rooted.via[rooted.order[i]]].cost;
        site->degree++;
        sites[site->parent].degree++;
        sites[site->parent].below += site->below;
        sites[site->parent].demands += site->demands;
    }
    arena_free(&arena);
    return ok;
}

bool hung_store(const HungForest *forest, LinkList *links) {
    if (!VEC_RESERVE(links, forest->site_count))
        return false;
    links->count = 0;
    for (int site = 0; site < forest->site_count; site++)
        if (forest->sites[site].parent >= 0)
            links->at[links->count++] =
                (Link){site, forest->sites[site].parent, forest->sites[site].cost};
    return true;
}

void hung_commit(HungForest *forest) {
    while (forest->changed_count > 0)
        forest->is_changed[forest->changed[--forest->changed_count]] = false;
}

void hung_roll_back(HungForest *forest) {
    for (int i = 0; i < forest->changed_count; i++)
        forest->sites[forest->changed[i]] = forest->saved[forest->changed[i]];
    hung_commit(forest);
}

static inline HungSite *change(HungForest *forest, int site) {
    if (!forest->is_changed[site]) {
        forest->is_changed[site] = true;
        forest->changed[forest->changed_count++] = site;
        forest->saved[site] = forest->sites[site];
    }
    return &forest->sites[site];
}

void hung_reroot(HungForest *forest, int site) {
    HungSite whole = forest->sites[hung_root(forest, site)], child = {.parent = -1};
    for (int previous = -1; site >= 0; site = child.parent) {
        HungSite *turned = change(forest, site), before = *turned;
        *turned = (HungSite){previous, before.degree, child.cost, whole.below - child.below,
                             whole.demands - child.demands};
        child = before;
        previous = site;
    }
}

/* Adds to the subtrees of a site and of all above it. */
static void carry_up(HungForest *forest, int site, int64_t charge, int demands) {
    for (; site >= 0; site = forest->sites[site].parent) {
        HungSite *above = change(forest, site);
        above->below += charge;
        above->demands += demands;
    }
}

void hung_cut(HungForest *forest, int site) {
    HungSite *top = change(forest, site);
    change(forest, top->parent)->degree--;
    carry_up(forest, top->parent, -top->below, -top->demands);
    *top = (HungSite){-1, top->degree - 1, 0, top->below, top->demands};
}

void hung_attach(HungForest *forest, int root, int parent, double cost) {
    HungSite *top = change(forest, root);
    *top = (HungSite){parent, top->degree + 1, cost, top->below, top->demands};
    change(forest, parent)->degree++;
    carry_up(forest, parent, top->below, top->demands);
}

HungSite hung_unhook(HungForest *forest, int site) {
    HungSite before = forest->sites[site];
    change(forest, site)->parent = -1;
    return before;
}

void hung_rehook(HungForest *forest, int site, const HungSite *before) {
    HungSite *top = &forest->sites[site];
    top->parent = before->parent;
    if (top->below != before->below || top->demands != before->demands)
        carry_up(forest, top->parent, top->below - before->below, top->demands - before->demands);
}
