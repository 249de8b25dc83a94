/* The independent check of a solution. */
#ifndef GP2P_CHECK_H
#define GP2P_CHECK_H

#include "gp2p/solution.h"

/* Checks a layout against the instance, in near-linear time and with none of the solvers' code:
 * its links exist and cost what they say, they form a forest, no component is short of supply,
 * the flows meet every served demand, only optional demands are left out and enough is served, and
 * the stated totals add up. A lower bound is only checked not to exceed the cost; proving it takes
 * a certificate. Returns GP2P_ERROR_INPUT with the first fault. */
GP2P_API gp2p_status gp2p_check(const gp2p_instance *instance, const gp2p_solution *solution,
                                gp2p_error *error);

#endif
