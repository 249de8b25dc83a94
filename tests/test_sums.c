/* Sums with a known error, and the bounds on large instances that rest on them. */
#include "support/testing.h"

#include "base/random.h"
#include "base/sum.h"
#include "bound/combinatorial.h"
#include "geom/candidates.h"

__extension__ typedef __int128 Exact; /* in units of 2^-60 */

static Exact exactly(double value) {
    return (Exact)ldexp(value, 60);
}

/* A multiple of 2^-60 with up to 53 bits, below 2^40. */
static double random_term(Random *random) {
    double digits = floor(ldexp(random_real(random) + ldexp(random_real(random), -32), 53));
    return ldexp(random_below(random, 2) ? digits : -digits, random_below(random, 47) - 60);
}

static void steps_round_one_way(void **state) {
    (void)state;
    Random random = random_new(1, 0);
    int inexact = 0;
    for (int i = 0; i < 100000; i++) {
        double a = random_term(&random), b = random_term(&random);
        double low = add_down(a, b), high = add_up(a, b);
        Exact sum = exactly(a) + exactly(b);
        assert_true(exactly(low) <= sum && sum <= exactly(high));
        assert_true(high == (exactly(a + b) == sum ? low : nextafter(low, INFINITY)));
        inexact += low < high;
    }
    assert_true(inexact > 50000);
    assert_true(isinf(add_down(INFINITY, 1)) && isinf(add_up(INFINITY, -1)));
}

static void a_sum_brackets_the_truth_after_cancellation(void **state) {
    (void)state;
    Sum sum = {0}, whole = {0};
    double plain = 0;
    for (int sign = 1; sign >= -1; sign -= 2) {
        Random random = random_new(2, 0);
        for (int i = 0; i < 1000000; i++) {
            double term = sign * fabs(random_term(&random));
            sum_add(&sum, term);
            sum_add(&whole, sign * i);
            plain += term;
        }
    }
    assert_true(fabs(plain) > 1);
    assert_true(sum_lower(sum) <= 0 && sum_upper(sum) >= 0);
    assert_true(sum_upper(sum) - sum_lower(sum) < 1e-5);
    assert_true(sum_lower(whole) == 0 && sum_upper(whole) == 0);
}

static void add_site(gp2p_instance *instance, const double *at, int64_t charge) {
    assert_int_equal(
        gp2p_instance_add_site(instance, NULL, at, MAX(charge, 0), MAX(-charge, 0), NULL), GP2P_OK);
}

/* Two supplies serve a demand for 20, or for 21 over a junction. A long chain of others is of no
 * use, but every one of them adds a term to the priced quota. */
static gp2p_instance *core_with_chain(int length) {
    static const Link core[] = {{0, 1, 10}, {0, 2, 10}, {0, 3, 6}, {3, 1, 5}, {0, 4, 100}};
    gp2p_instance *instance = NULL;
    assert_int_equal(gp2p_instance_new(GP2P_METRIC_GRAPH, 0, &instance, NULL), GP2P_OK);
    for (int site = 0; site < 4 + length; site++)
        add_site(instance, NULL, site == 0 ? -6 : site < 3 ? 3 : site > 3);
    for (int i = 0; i < 4 + length; i++) {
        Link link = i < COUNT_OF(core) ? core[i] : (Link){i - 1, i, 100};
        assert_int_equal(gp2p_instance_add_link(instance, link.u, link.v, link.cost, NULL),
                         GP2P_OK);
    }
    return instance;
}

/* Unit supplies 30.48 apart, and a demand of 2 in their middle. */
static gp2p_instance *lattice(int side) {
    gp2p_instance *instance = NULL;
    assert_int_equal(gp2p_instance_new(GP2P_METRIC_EUCLIDEAN, 2, &instance, NULL), GP2P_OK);
    for (int row = 0; row < side; row++)
        for (int column = 0; column < side; column++)
            add_site(instance, (double[]){30.48 * row, 30.48 * column},
                     row == side / 2 && column == row ? -2 : 1);
    return instance;
}

/* Asks the bounds alone, so that no layout stops them at the optimum. Frees the instance. */
static void assert_bound(gp2p_instance *instance, double optimum) {
    Problem problem;
    Graph graph;
    Run run;
    RunOptions options = {.threads = 1, .seed = 1};
    Budget unlimited = budget_unlimited();
    assert_true(problem_from_instance(&problem, instance));
    run_init(&run, &problem, &options, budget_slice(&unlimited, 900 * (int64_t)problem.site_count));
    run.cost = 1.05 * optimum;
    assert_true(candidate_graph(&graph, &problem, 4, 2) &&
                bound_without_layouts(&run, &graph, &run.budget));
    if (run_bound(&run) > optimum * (1 + 1e-12) || run_bound(&run) < 0.95 * optimum)
        fail_msg("the bound is %.17g, and the optimum %.17g", run_bound(&run), optimum);
    graph_free(&graph);
    run_free(&run);
    problem_free(&problem);
    gp2p_instance_free(instance);
}

static void bounds_hold_with_much_surplus_at_any_size(void **state) {
    (void)state;
    assert_bound(core_with_chain(150000), 20);
    assert_bound(core_with_chain(1000000), 20);
    assert_bound(lattice(450), 60.96);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steps_round_one_way),
        cmocka_unit_test(a_sum_brackets_the_truth_after_cancellation),
        cmocka_unit_test(bounds_hold_with_much_surplus_at_any_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
