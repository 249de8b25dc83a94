/* The portal DP as an oracle for weighted k-MST with required sites, on point instances. */
#ifndef GP2P_PTAS_PORTAL_PORTAL_ORACLE_H
#define GP2P_PTAS_PORTAL_PORTAL_ORACLE_H

#include "core/kmst_oracle.h"

enum {
    PASS_COSTS = 3
};

/* In a report, the costs of one pass: its guide, its tree, and that tree with its detours. */
extern const char *const pass_cost_names[PASS_COSTS];

/* Runs guided passes on new shifts, ever wider, until the budget ends or the tree is proved within
 * 1 + epsilon: by the query's lower bound, or by a pass over all links that cut nothing off. The
 * answer is the minimum spanning tree of the sites that the best pass chose, even if that costs
 * more than the cutoff.
 *
 * The report has the costs of that pass, and these sums over all passes:
 * dp_passes, dp_states, states_cut_off and memory_limit_reached (in passes), and dp_gain (the share
 * of the guide's cost that each saved). */
KmstOracle kmst_portal;

#endif
