/* The algorithms that --algorithm can name. */
#ifndef GP2P_SOLVER_ALGORITHMS_H
#define GP2P_SOLVER_ALGORITHMS_H

#include "core/formulation.h"
#include "core/run.h"
#include "solver/solve_options.h"

/* Fails with the list of names if there is none such. */
gp2p_status algorithm_find(const char *name, const Algorithm **algorithm, gp2p_error *error);

/* Refuses choices that the algorithm does not handle, by name. */
gp2p_status algorithm_vet(const Algorithm *algorithm, const Formulation *formulation,
                          gp2p_error *error);

/* Fills in what the options leave open, and returns the budget of a run that starts now. */
Budget algorithm_prepare(const Algorithm *algorithm, const Problem *problem, SolveOptions *options,
                         const atomic_bool *stop);

#endif
