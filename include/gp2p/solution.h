/* A solution: a forest with its flows and components, and what was proved about its cost. */
#ifndef GP2P_SOLUTION_H
#define GP2P_SOLUTION_H

#include "gp2p/instance.h"

typedef struct gp2p_solution gp2p_solution;

typedef enum {
    GP2P_OUTCOME_OPTIMAL = 0,   /* the bound meets the cost, to a relative 1e-9 */
    GP2P_OUTCOME_FEASIBLE = 1,  /* every component has enough supply */
    GP2P_OUTCOME_INFEASIBLE = 2 /* no layout exists; the first note says why */
} gp2p_outcome;

GP2P_API void gp2p_solution_free(gp2p_solution *solution);

GP2P_API gp2p_outcome gp2p_solution_outcome(const gp2p_solution *solution);
GP2P_API const char *gp2p_solution_algorithm(const gp2p_solution *solution);
GP2P_API double gp2p_solution_cost(const gp2p_solution *solution);
/* No layout of the instance costs less than this. */
GP2P_API double gp2p_solution_lower_bound(const gp2p_solution *solution);
/* (cost - lower bound) / cost, and 0 for a layout that costs nothing. */
GP2P_API double gp2p_solution_gap(const gp2p_solution *solution);
/* The ratio to the optimum that the run proved, or infinity. */
GP2P_API double gp2p_solution_guarantee(const gp2p_solution *solution);

/* Links are oriented along their flow. */
GP2P_API int gp2p_solution_link_count(const gp2p_solution *solution);
GP2P_API int gp2p_solution_link_from(const gp2p_solution *solution, int link);
GP2P_API int gp2p_solution_link_to(const gp2p_solution *solution, int link);
GP2P_API double gp2p_solution_link_cost(const gp2p_solution *solution, int link);
GP2P_API int64_t gp2p_solution_link_flow(const gp2p_solution *solution, int link);
GP2P_API bool gp2p_solution_link_is_existing(const gp2p_solution *solution, int link);

/* A component has a link or a demand. A site with neither belongs to component -1. Closed supplies
 * and unserved demands do not count, and its cost is that of its links. */
GP2P_API int gp2p_solution_component_count(const gp2p_solution *solution);
GP2P_API int gp2p_solution_site_component(const gp2p_solution *solution, int site);
GP2P_API int gp2p_solution_component_size(const gp2p_solution *solution, int component);
GP2P_API int64_t gp2p_solution_component_supply(const gp2p_solution *solution, int component);
GP2P_API int64_t gp2p_solution_component_demand(const gp2p_solution *solution, int component);
GP2P_API double gp2p_solution_component_cost(const gp2p_solution *solution, int component);

/* The algorithm's counters and times. The names of times end in "seconds". */
GP2P_API int gp2p_solution_stat_count(const gp2p_solution *solution);
GP2P_API const char *gp2p_solution_stat_name(const gp2p_solution *solution, int stat);
GP2P_API double gp2p_solution_stat_value(const gp2p_solution *solution, int stat);
/* The value of a statistic by name, or NaN if the run has none such. */
GP2P_API double gp2p_solution_stat(const gp2p_solution *solution, const char *name);

/* Sentences on what stopped the run and what it left unproved. */
GP2P_API int gp2p_solution_note_count(const gp2p_solution *solution);
GP2P_API const char *gp2p_solution_note(const gp2p_solution *solution, int note);
GP2P_API bool gp2p_solution_note_is_warning(const gp2p_solution *solution, int note);

#endif
