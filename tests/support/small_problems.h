/* Seeded problems of every kind that are small enough for the brute force. */
#ifndef GP2P_TESTS_SMALL_PROBLEMS_H
#define GP2P_TESTS_SMALL_PROBLEMS_H

#include "support/testing.h"

#include "core/problem.h"

enum {
    SMALL_PROBLEM_SITES = 11 /* at most */
};

/* A feasible problem of any metric. Some have clusters, existing links or huge charges, or are
 * mostly junctions. */
void random_problem(Problem *problem, uint64_t seed);

/* The same problem with every link listed, which is what the brute force takes. */
gp2p_instance *problem_as_graph(const Problem *problem);

/* The instance behind a problem. Its pendants are an opening cost or a penalty for each site. */
gp2p_instance *problem_as_instance(const Problem *problem);

#endif
