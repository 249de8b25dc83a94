#include "support/queries.h"

#include "approx/kmst_primal_dual.h"

enum {
    MOST_SITES = 12
};

static void make_case(QueryCase *c, int seed) {
    Recipe recipe = {
        .sites = 2 + seed % (MOST_SITES - 1), .dimension = seed % 4, .lattice = seed % 7 == 0};
    query_case_make(c, random_instance(recipe, seed), seed);
    c->query.epsilon = 0.1;
}

/* Returns the cost of the answer's tree, after checking it and its bound. */
static double ask(const QueryCase *c, Budget budget, double *bound) {
    KmstAnswer answer = {0};
    assert_true(kmst_primal_dual(&c->query, &budget, &answer));
    assert_at_most(answer.lower_bound, c->optimum);
    double cost = answer.found ? assert_answers(c, &answer.tree, answer.site) : INFINITY;
    *bound = answer.lower_bound;
    VEC_FREE(&answer.tree);
    report_free(&answer.report);
    return cost;
}

static void it_proves_two_plus_epsilon(void **state) {
    (void)state;
    for (int seed = 0; seed < 400; seed++) {
        QueryCase c;
        double bound = 0;
        make_case(&c, seed);
        double cost = ask(&c, budget_unlimited(), &bound);
        assert_int_equal(isinf(cost), isinf(c.optimum));
        assert_at_most(cost, 2.1 * bound);
        query_case_free(&c);
    }
}

/* An epsilon of -1 asks for a factor of 1, so that the guesses are enumerated to their end. */
static void every_guess_has_a_true_bound(void **state) {
    (void)state;
    for (int seed = 0; seed < 120; seed++) {
        QueryCase c;
        double bound = 0;
        make_case(&c, seed);
        c.query.epsilon = -1;
        double cost = ask(&c, budget_unlimited(), &bound);
        assert_at_most(cost, 2 * bound);
        query_case_free(&c);
    }
}

static void it_honours_the_budget_and_the_cutoff(void **state) {
    (void)state;
    for (int seed = 0; seed < 100; seed++) {
        QueryCase c;
        double bound = 0;
        make_case(&c, seed);
        Budget all = budget_unlimited();
        double cost = ask(&c, budget_slice(&all, 40 * (int64_t)seed), &bound);
        assert_int_equal(isinf(cost), isinf(c.optimum));
        c.query.cutoff = c.optimum * 0.99;
        assert_true(isinf(ask(&c, all, &bound)));
        assert_at_most(c.query.cutoff, 2.1 * bound);
        query_case_free(&c);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_proves_two_plus_epsilon),
        cmocka_unit_test(every_guess_has_a_true_bound),
        cmocka_unit_test(it_honours_the_budget_and_the_cutoff),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
