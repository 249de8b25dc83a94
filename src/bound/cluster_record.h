/* Kruskal's clusters as lines of a proof. Every call does nothing if the dual is not recorded. */
#ifndef GP2P_BOUND_CLUSTER_RECORD_H
#define GP2P_BOUND_CLUSTER_RECORD_H

#include "bound/dual.h"

typedef struct {
    Dual *dual; /* NULL if it is not recorded */
    Nesting nesting;
    /* The ring of a cluster's nodes that may have a prize or a penalty left, and what that is. */
    int *next_payer;
    double *left;
} ClusterRecord;

/* Each node is a cluster. Returns false without memory. */
bool cluster_record_init(ClusterRecord *record, Dual *dual, Arena *arena);
/* Clusters are known by their leaders in a union-find. */
void record_join(ClusterRecord *record, int a, int b);
/* With `paid`, the cluster's prizes or penalties pay for the rise. */
void record_rise(ClusterRecord *record, int cluster, double rise, bool paid);

#endif
