/* Wong's dual ascent for a Steiner tree. Unlike the general one in bound/dual.h it takes any root,
 * and tells its sets and reduced costs. */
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

/* The result holds even if the budget ends. Returns false without memory. */
bool steiner_ascend(SteinerAscent *ascent, const Kernel *kernel, const Graph *graph,
                    Budget *budget);

#endif
