/* Guides: quick trees that give the priced DP a cutoff, and the grid's beam its centre. They are
 * the tree DP's choices from spanning trees that lean towards a hint, a primal-dual tree or earlier
 * guides. Every call returns false without memory. */
#ifndef GP2P_PTAS_GUIDES_GUIDES_H
#define GP2P_PTAS_GUIDES_GUIDES_H

#include "graph/moats.h"
#include "ptas/guides/spanning.h"

/* One thread's scratch space. The caller sets `random` and `budget`. */
typedef struct {
    Spanning spanning;
    Random random;
    Budget budget;
    Moats moats; /* its graph is NULL until it is needed */
    double *prizes;
    int *sets;
    CostedTree trial, current, variant;
} Guides;

/* Free the guides either way. */
bool guides_init(Guides *guides, const KmstQuery *query, const Graph *graph);
void guides_free(Guides *guides);

/* A guide near those trees of a forest that hold a required site. The forest may be empty. */
bool guide_from_hint(Guides *guides, const LinkList *hint, CostedTree *guide);
/* A guide on the sites that the caller has favoured. */
bool guide_from_favoured(Guides *guides, CostedTree *guide);
/* A guide that owes nothing to earlier ones but their price for a unit of weight. */
bool guide_afresh(Guides *guides, double price, CostedTree *guide);
/* A guide from the sites of two trees. */
bool guide_from_both(Guides *guides, const CostedTree *a, const CostedTree *b, CostedTree *guide);
/* A local search: varies a guide so many times, and leaves the best. Unless `tried` is NULL, it
 * gets the links of the last variants. */
bool guide_vary(Guides *guides, CostedTree *guide, int times, LinkList *tried);

#endif
