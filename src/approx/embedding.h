/* Theorem 9: the tree DP on random trees, within O(log min(n, phi(V) + 2)) in expectation. That
 * ratio has no stated constant, so a run's guarantee rests on its lower bound alone. */
#ifndef GP2P_APPROX_EMBEDDING_H
#define GP2P_APPROX_EMBEDDING_H

#include "core/run.h"

extern const Algorithm algorithm_embedding;

#endif
