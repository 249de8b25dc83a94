/* Theorem 10 and Lemma 20: Arora and Karakostas' factor 2 + epsilon for weighted k-MST with
 * required nodes. Weights stay implicit, so the time does not depend on their size. */
#ifndef GP2P_APPROX_KMST_PRIMAL_DUAL_H
#define GP2P_APPROX_KMST_PRIMAL_DUAL_H

#include "core/kmst_oracle.h"

/* Guesses sites until the tree, or the cutoff, is within 2 + epsilon of answer->lower_bound, or
 * the budget ends. The report counts guesses, moat growths and grafts. */
KmstOracle kmst_primal_dual;

#endif
