/* Wong's dual ascent for a Steiner tree, or a prize-collecting one from its supply. Unlike the
 * general one in bound/dual.h it takes any root, and tells its sets and reduced costs. */
#ifndef GP2P_EXACT_STEINER_ASCENT_H
#define GP2P_EXACT_STEINER_ASCENT_H

#include "exact/kernel.h"

/* Told of each set that is given a dual value. */
typedef void SetVisitor(void *context, const int *sites, int count);

typedef struct {
    int root;          /* a charged site */
    SetVisitor *visit; /* may be NULL */
    void *context;
    /* The result: a tree, directed away from the root, costs at least the bound plus the reduced
     * costs of its arcs. The caller gives room for one an arc. */
    double bound, *reduced;
} SteinerAscent;

/* The neighbour of a demand that is a supply but not the root, or -1. In a prize-collecting tree,
 * that is its waiver: the arc from there stands for a path from the root that no other demand can
 * use. */
int find_waiver(const Kernel *kernel, const Graph *graph, int site, int root);

/* The result holds even if the budget ends. Returns false without memory. */
bool steiner_ascend(SteinerAscent *ascent, const Kernel *kernel, const Graph *graph,
                    Budget *budget);

#endif
