/* A layout under local search: each tree hangs from a root, and each site knows the charge of its
 * subtree. Changes take time in the depth of the tree, and can be rolled back. */
#ifndef GP2P_SEARCH_ANNEAL_HUNG_FOREST_H
#define GP2P_SEARCH_ANNEAL_HUNG_FOREST_H

#include "base/arena.h"
#include "core/forest.h"

typedef struct {
    int parent; /* -1 at a root */
    int degree;
    double cost;   /* of the link to the parent; 0 at a root */
    int64_t below; /* the charge of the subtree */
    int demands;   /* how many sites of the subtree have one */
} HungSite;

typedef struct {
    int site_count;
    const int64_t *charge;
    HungSite *sites;
    HungSite *saved; /* each changed site as it was at the last commit */
    bool *is_changed;
    int *changed, changed_count;
    Arena arena;
} HungForest;

/* Returns false without memory. Free the forest either way. */
bool hung_init(HungForest *forest, const int64_t *charge, int site_count);
void hung_free(HungForest *forest);

/* Takes the links of a forest, and commits. Returns false without memory. */
bool hung_load(HungForest *forest, const LinkList *links);
/* Replaces `links` by the forest's. Returns false without memory. */
bool hung_store(const HungForest *forest, LinkList *links);

void hung_commit(HungForest *forest);
void hung_roll_back(HungForest *forest);

/* Makes a site the root of its tree. */
void hung_reroot(HungForest *forest, int site);
/* Removes the link from a site to its parent. */
void hung_cut(HungForest *forest, int site);
/* Hangs a root from a site of another tree. */
void hung_attach(HungForest *forest, int root, int parent, double cost);

/* While a site is unhooked, changes below it stop there, and nothing above it may be used. Hooking
 * it on again takes what the first call returned, and passes the net change up. */
HungSite hung_unhook(HungForest *forest, int site);
void hung_rehook(HungForest *forest, int site, const HungSite *before);

static inline int hung_root(const HungForest *forest, int site) {
    while (forest->sites[site].parent >= 0)
        site = forest->sites[site].parent;
    return site;
}

/* The lower end of the link between two sites, or -1 if the forest has none. */
static inline int hung_child(const HungForest *forest, int u, int v) {
    return forest->sites[u].parent == v ? u : forest->sites[v].parent == u ? v : -1;
}

/* Whether a site is in no tree and needs none. */
static inline bool hung_is_idle(const HungForest *forest, int site) {
    return (forest->sites[site].degree == 0) & (forest->sites[site].below >= 0);
}

#endif
