/* Which supplies to open and which demands to serve, as part of the same optimisation. Opening
 * costs and penalties are in the unit of the total cost: the cost per length does not multiply
 * them. A closed or unserved site may still be a junction. */
#ifndef GP2P_CHOICES_H
#define GP2P_CHOICES_H

#include "gp2p/solution.h"

/* The site's supply counts only if this cost is paid. With 0 it is open. */
GP2P_API gp2p_status gp2p_instance_set_opening_cost(gp2p_instance *instance, int site, double cost,
                                                    gp2p_error *error);
/* The site's demand may go unserved, whole, at this cost. */
GP2P_API gp2p_status gp2p_instance_set_penalty(gp2p_instance *instance, int site, double penalty,
                                               gp2p_error *error);
/* Asks to serve at least this amount of the demand, or this share of it, from 0 to 1. Any demand
 * may then be left out, at its penalty or else for nothing. The later call counts. */
GP2P_API gp2p_status gp2p_instance_serve_amount(gp2p_instance *instance, int64_t amount,
                                                gp2p_error *error);
GP2P_API gp2p_status gp2p_instance_serve_share(gp2p_instance *instance, double share,
                                               gp2p_error *error);
/* The site's demand must be served, whatever its penalty and the target. */
GP2P_API gp2p_status gp2p_instance_require(gp2p_instance *instance, int site, gp2p_error *error);

/* Whether a layout of this instance has anything to open or to leave out. */
GP2P_API bool gp2p_instance_has_choices(const gp2p_instance *instance);
/* 0 for a site without supply. */
GP2P_API double gp2p_instance_site_opening_cost(const gp2p_instance *instance, int site);
/* What leaving the site out costs: infinity if it must be served, or has no demand. */
GP2P_API double gp2p_instance_site_penalty(const gp2p_instance *instance, int site);
/* The least amount to serve, or -1 if there is no target. */
GP2P_API int64_t gp2p_instance_serve_target(const gp2p_instance *instance);

/* Whether the site's opening cost is paid, and whether its demand is left out. */
GP2P_API bool gp2p_solution_site_is_opened(const gp2p_solution *solution, int site);
GP2P_API bool gp2p_solution_site_is_unserved(const gp2p_solution *solution, int site);
/* These three add up to gp2p_solution_cost. */
GP2P_API double gp2p_solution_cost_of_links(const gp2p_solution *solution);
GP2P_API double gp2p_solution_cost_of_openings(const gp2p_solution *solution);
GP2P_API double gp2p_solution_cost_of_penalties(const gp2p_solution *solution);
/* The demand that is served. */
GP2P_API int64_t gp2p_solution_served(const gp2p_solution *solution);

#endif
