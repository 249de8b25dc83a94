/* Links, and lists of them: a layout is a list of links that form a forest. */
#ifndef GP2P_CORE_FOREST_H
#define GP2P_CORE_FOREST_H

#include "base/vec.h"

typedef struct {
    int u, v;
    double cost;
} Link;

typedef VEC(Link) LinkList;

double links_cost(const LinkList *links);
/* Of those that are not free; 0 if all are. */
double links_mean_cost(const LinkList *links);
/* Replaces each end by its name. */
void links_rename(LinkList *links, const int *names);

/* These return false without memory. */
bool links_copy(LinkList *copy, const LinkList *links);
bool links_append(LinkList *links, const LinkList *more);
/* Cheapest first; ties keep their order. */
bool links_sort(LinkList *links);
/* Keeps only a minimum spanning forest of the links, with ties decided for the earlier link. The
 * first leaves them in their order, the second puts the cheapest first. */
bool links_select_spanning_forest(LinkList *links, int site_count);
bool links_keep_spanning_forest(LinkList *links, int site_count);

#endif
