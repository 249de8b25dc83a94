/* The links that the portal oracle works with. Every call returns false without memory. */
#ifndef GP2P_PTAS_PORTAL_PASS_LINKS_H
#define GP2P_PTAS_PORTAL_PASS_LINKS_H

#include "core/graph.h"
#include "ptas/portal/portal_dp.h"

/* The graph that guides are drawn on: near neighbours among all sites, and among ever heavier ones
 * for the links that pass lighter sites by, and the hints' links. Free it either way. */
bool guide_graph(Graph *graph, const KmstQuery *query);

/* Appends the links that a guided pass may trade the guide's for: a random choice of the graph's
 * short links around it, about `degree` at a site, and the ones that skip a site without weight. */
bool add_links_around(LinkList *links, const CostedTree *guide, const KmstQuery *query,
                      const Graph *graph, double degree, Random *random);

/* Appends every link of a point instance that costs less than `cutoff`. */
bool add_all_links(LinkList *links, const Problem *space, double cutoff);

/* Replaces a tree's links by a minimum spanning tree of its sites. */
bool respan_tree(CostedTree *tree, const Problem *space);

#endif
