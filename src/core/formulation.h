/* An instance with choices as a plain Problem, and the way back from its layouts.
 *
 * An opening cost is a pendant that holds the supply, on a link of that cost. A penalty is a
 * pendant whose supply equals the demand: a waiver. A target to serve limits the waivers' total.
 *
 * Where every supply covers all demand and nothing has a penalty, a target is instead a weighted
 * k-MST with the roles reversed: the supplies join in a root that demands the target, and each
 * consumer supplies its own demand. */
#ifndef GP2P_CORE_FORMULATION_H
#define GP2P_CORE_FORMULATION_H

#include "core/decisions.h"
#include "core/problem.h"
#include "gp2p/solution.h"

typedef struct {
    const gp2p_instance *instance;
    unsigned choices; /* of the instance */
    Problem problem;  /* its first sites are the instance's */
    int root;         /* of the k-MST, or -1 */
    /* With tolls, the instance's links at each site that has one, as lists of numbers plus one. */
    int *first_join, *next_join;
} Formulation;

/* Without `may_gather` it uses waivers even for a k-MST. Fails if the charges overflow. Free the
 * formulation either way. */
gp2p_status formulate(Formulation *formulation, const gp2p_instance *instance, bool may_gather,
                      gp2p_error *error);
/* Charges the instance's tolls on the links and waivers of their sites. Not for a k-MST. Returns
 * false without memory. */
bool formulation_add_tolls(Formulation *formulation);
/* Instead, leaves each site with a toll only its cheapest link, unless that would leave some part
 * short of supply. Returns false without memory. */
bool formulation_keep_nearest_joins(Formulation *formulation);
void formulation_free(Formulation *formulation);
/* The Feature bits of its problem. */
unsigned formulation_features(const Formulation *formulation);

/* Keeps those of some links that stand for links of the instance, without tolls. */
void formulation_keep_links(const Formulation *formulation, LinkList *links);
/* The instance's links and the decisions behind a feasible layout, which cost no more than it.
 * Returns false without memory. */
bool formulation_decode(const Formulation *formulation, const LinkList *layout, LinkList *links,
                        Decisions *decisions);
/* Those as a solution, or NULL without memory. */
gp2p_solution *formulation_solution(const Formulation *formulation, const LinkList *layout);

#endif
