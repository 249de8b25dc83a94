/* The scales of an instance, from which annealing takes its temperatures and prices. */
#ifndef GP2P_SEARCH_ANNEAL_SCALES_H
#define GP2P_SEARCH_ANNEAL_SCALES_H

#include "core/graph.h"

typedef struct {
    double link;   /* the cost of a typical link of the layout; 0 if it costs nothing */
    double amount; /* a typical charge */
    float *scale;  /* how far apart the sites lie around each, relative to the usual */
} Scales;

/* Returns false without memory. */
bool scales_survey(Scales *scales, const Graph *graph, const int64_t *charge,
                   const LinkList *layout, Arena *arena);

#endif
