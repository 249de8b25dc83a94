/* The paper's two algorithms for few demands: the outer loop, with the lower bounds that let it
 * prune and prove its epsilon. */
#ifndef GP2P_SOLVER_FEW_DEMANDS_H
#define GP2P_SOLVER_FEW_DEMANDS_H

#include "core/run.h"

extern const Algorithm algorithm_fpt, algorithm_nets;

/* Their work without a time limit, and that of gp2p_kmst. */
int64_t scheme_work(const Problem *problem);

#endif
