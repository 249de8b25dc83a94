/* The least demand that must be waived, whatever the cost. Demands are served whole, so in each
 * connected part of the problem this is a subset sum. */
#ifndef GP2P_SOLVER_COVERAGE_H
#define GP2P_SOLVER_COVERAGE_H

#include "core/problem.h"

/* The caller passes it zeroed, and frees the list. */
typedef struct {
    IntVec waivers;       /* with these, every part has enough supply */
    int64_t waived;       /* their charge */
    int64_t least_waived; /* proved; less than that only if the search stopped early */
} Coverage;

/* For a feasible problem with waivers. It may stop once no more than `enough` is waived. Returns
 * false without memory. */
bool find_coverage(const Problem *problem, int64_t enough, Coverage *coverage);

#endif
