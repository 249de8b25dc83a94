/* Weighted k-MST with required sites: the cheapest tree that holds them and gathers a quota. */
#ifndef GP2P_KMST_H
#define GP2P_KMST_H

#include "gp2p/solve.h"

/* The options of gp2p_kmst at their defaults, or NULL without memory. */
GP2P_API gp2p_options *gp2p_kmst_options_new(void);

/* Finds a cheap tree that holds the `required` sites, and other sites whose weights add up to at
 * least `quota`. With no required site the tree may lie anywhere. `weights` has an entry for each
 * site, none negative; NULL stands for each site's supply less its demand, or 0; an unlimited
 * supply then meets any quota. The weights of required sites do not count. The options and the
 * monitor may be NULL. The monitor can stop the call, and gives no snapshots.
 *
 * The tree is the solution's only component. Its supply is the weight gathered and its demand the
 * quota, which the flows carry to the first required site, or to a site of the tree if there is
 * none. Where no tree exists, the outcome is infeasible. */
GP2P_API gp2p_status gp2p_kmst(const gp2p_instance *instance, const int *required,
                               int required_count, const int64_t *weights, int64_t quota,
                               const gp2p_options *options, gp2p_monitor *monitor,
                               gp2p_solution **solution, gp2p_error *error);

/* A request in the user's terms: the options "quota", "require", "anywhere" and "weights" of the
 * command kmst. NULL without memory. */
GP2P_API gp2p_options *gp2p_kmst_request_new(void);
/* As gp2p_kmst. A NULL request asks for a tree through the demands that gathers enough for them. */
GP2P_API gp2p_status gp2p_kmst_by_request(const gp2p_instance *instance,
                                          const gp2p_options *request, const gp2p_options *options,
                                          gp2p_monitor *monitor, gp2p_solution **solution,
                                          gp2p_error *error);

#endif
