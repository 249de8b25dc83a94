/* The priced portal DP as an oracle for weighted k-MST with required sites, on point instances. */
#ifndef GP2P_PTAS_PORTAL_PORTAL_ORACLE_H
#define GP2P_PTAS_PORTAL_PORTAL_ORACLE_H

#include "core/kmst_oracle.h"

/* Goes on until the budget ends, or the tree is proved within 1 + epsilon or the cutoff out of
 * reach. The answer has its best tree even if that costs more than the cutoff. The report has sums
 * over the passes, which oracle_conclude turns into statistics. */
KmstOracle kmst_portal;

#endif
