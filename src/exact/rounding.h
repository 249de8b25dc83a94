/* Layouts guided by the LP's solution. */
#ifndef GP2P_EXACT_ROUNDING_H
#define GP2P_EXACT_ROUNDING_H

#include "exact/relaxation.h"

/* Runs the tree DP on a spanning forest that prefers links of high value, and again on the minimum
 * spanning forest of the sites that it kept. An integral and feasible solution gives a layout that
 * costs no more. Sets lp->failed without memory. */
void round_solution(Relaxation *lp);

#endif
