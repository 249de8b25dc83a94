/* The default algorithm, and its local search as a step after any other. */
#ifndef GP2P_SOLVER_AUTO_H
#define GP2P_SOLVER_AUTO_H

#include "core/run.h"

extern const Algorithm algorithm_auto;

/* Improves the run's layout by local search. Returns false without memory. */
bool polish(Run *run);

/* Runs only the presolve and the bounds that have dual values. Returns false without memory. */
bool bound_alone(Run *run);

#endif
