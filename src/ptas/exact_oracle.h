/* An exact oracle for small instances of weighted k-MST with required sites, points or graphs. */
#ifndef GP2P_PTAS_EXACT_ORACLE_H
#define GP2P_PTAS_EXACT_ORACLE_H

#include "core/kmst_oracle.h"

enum {
    EXACT_ORACLE_SITES = 64 /* the most that a query may have */
};

/* Branch and bound along Prim's algorithm: the nearest undecided site joins the tree or never does.
 * That meets each set of sites once, with its minimum spanning tree. If the budget ends first, the
 * answer has the best tree so far and a weaker bound. */
KmstOracle kmst_exact;

/* What the cheapest link between each two sites costs, or infinity. */
typedef struct {
    double at[EXACT_ORACLE_SITES][EXACT_ORACLE_SITES];
} CostMatrix;

void cost_matrix_fill(CostMatrix *costs, const Problem *problem);

#endif
