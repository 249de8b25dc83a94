/* A lower bound on one weighted k-MST query. */
#ifndef GP2P_BOUND_KMST_BOUND_H
#define GP2P_BOUND_KMST_BOUND_H

#include "core/kmst_oracle.h"

/* With a required site, every combinatorial bound applies; without one, the priced quota does. */
KmstBound bound_kmst_query;

#endif
