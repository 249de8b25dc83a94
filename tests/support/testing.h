/* What the tests share: cmocka, seeded instances and an independent brute force. */
#ifndef GP2P_TESTS_TESTING_H
#define GP2P_TESTS_TESTING_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "core/forest.h"
#include "gp2p/solve.h"

#define assert_close(a, b) assert_true(fabs((a) - (b)) <= 1e-8 * (1 + fabs((double)(b))))
#define assert_at_most(a, b) assert_true((a) <= (b) + 1e-8 * (1 + fabs((double)(b))))

typedef struct {
    int sites;
    int dimension; /* 0 for a connected graph with whole costs, some parallel, some free */
    int demands;   /* 0 for about half of the sites */
    int largest;   /* amount; 0 for 9 */
    bool balanced; /* the total charge is zero */
    bool lattice;  /* few distinct coordinates, so ties and coincident sites */
    bool tree;     /* the graph has no cycle */
} Recipe;

/* A feasible instance of two sites or more. */
gp2p_instance *random_instance(Recipe recipe, uint64_t seed);

/* For up to 16 sites of a Euclidean or graph instance. The first gives, for the caller to free,
 * the cost of the cheapest tree on exactly each set of sites, indexed by bit mask. */
double *brute_force_trees(const gp2p_instance *instance);
double brute_force_optimum(const gp2p_instance *instance);

/* Whether the links are a forest in which no component is short of supply. */
bool is_feasible_forest(const gp2p_instance *instance, const LinkList *links);

/* Solves with options written as "algorithm=fpt epsilon=0.1". The second asserts success. */
gp2p_status try_solve(const gp2p_instance *instance, const char *settings, gp2p_solution **solution,
                      gp2p_error *error);
gp2p_solution *solve_with(const gp2p_instance *instance, const char *settings);

/* How many random instances to try: a variable of the environment may ask for more. */
static inline int trial_count(const char *variable, int usual) {
    const char *asked = getenv(variable);
    return asked ? (int)strtol(asked, NULL, 10) : usual;
}

#endif
