/* A lower bound on one weighted k-MST query. */
#ifndef GP2P_BOUND_KMST_BOUND_H
#define GP2P_BOUND_KMST_BOUND_H

#include "core/kmst_oracle.h"

/* Proves that no tree costs less than `bound`, and may stop at the cutoff. With a required site,
 * every combinatorial bound applies; without one, the priced quota does. Returns false without
 * memory. */
bool bound_kmst_query(const KmstQuery *query, Budget *budget, double *bound);

#endif
