/* Branch and cut on the kernel. */
#ifndef GP2P_EXACT_BRANCH_AND_CUT_H
#define GP2P_EXACT_BRANCH_AND_CUT_H

#include "exact/kernel.h"

typedef struct {
    bool may_quit;   /* once it is clearly of no use */
    bool may_shrink; /* the kernel, and stop, if the first LP rules out half of its links */
    bool shrank;     /* the result: it did that */
} CutPlan;

/* Raises the run's bound and offers it layouts, until they meet or the budget or the memory limit
 * is reached. Returns false without memory. */
bool branch_and_cut(Kernel *kernel, Budget *budget, CutPlan *plan);

#endif
