/* The Pareto list: the cheapest way to each charge, with cost and charge both strictly rising. */
#ifndef GP2P_GRAPH_PARETO_H
#define GP2P_GRAPH_PARETO_H

#include "base/vec.h"

typedef struct {
    double cost;
    int64_t charge;
    int left, right; /* where the point came from, for tracing a solution back */
} ParetoPoint;

typedef VEC(ParetoPoint) ParetoList;

typedef struct {
    int64_t least;  /* points of less charge are dropped */
    int64_t enough; /* more charge counts as this much; not below `least` */
    double cutoff;  /* points that cost more are dropped */
} ParetoLimits;

/* Merges into `list` the given points, each moved by the cost and charge of `shift`. A new point
 * gets its index in `points` as `left`, and shift.right as `right`. `spare` is scratch space.
 * Returns false without memory. */
bool pareto_merge(ParetoList *list, ParetoList *spare, const ParetoPoint *points, int count,
                  ParetoPoint shift, const ParetoLimits *limits);

/* Sets `sum` to the best sums of a point of each list, with their indices as `left` and `right`.
 * Takes O(shorter list x result) time. */
bool pareto_sum(ParetoList *sum, ParetoList *spare, const ParetoPoint *left, int left_count,
                const ParetoPoint *right, int right_count, const ParetoLimits *limits);

/* Shortens a list of more than list_limit + 2 points to that length. It keeps the ends, the
 * cheapest point without a shortage, and from each other stretch the point furthest below its
 * chord. */
void pareto_thin(ParetoList *list, int list_limit);

/* For ASSERT: whether costs and charges rise, and lie within the limits. Rounding may tie costs. */
bool pareto_is_valid(const ParetoList *list, const ParetoLimits *limits);

/* The index of the cheapest point with at least this charge, or `count`. */
int pareto_find(const ParetoPoint *points, int count, int64_t charge);

#endif
