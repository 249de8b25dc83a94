/* The Pareto tree DP, against brute force. */
#include "support/testing.h"

#include "core/problem.h"
#include "graph/tree_dp.h"
#include "support/workbench.h"

static double pruned_cost(const gp2p_instance *instance, int list_limit) {
    Problem problem;
    assert_true(problem_from_instance(&problem, instance));
    assert_true(tree_dp_prune(&problem.links, problem.charge, problem.site_count, list_limit));
    assert_true(is_feasible_forest(instance, &problem.links));
    double cost = links_cost(&problem.links);
    problem_free(&problem);
    return cost;
}

static void is_exact_on_trees(void **state) {
    (void)state;
    for (int seed = 0; seed < 600; seed++) {
        gp2p_instance *instance = random_instance((Recipe){.sites = 2 + seed % 10,
                                                           .demands = seed % 3,
                                                           .largest = seed % 2 ? 2 : 1000,
                                                           .balanced = seed % 7 == 0,
                                                           .lattice = seed % 5 == 0,
                                                           .tree = true},
                                                  seed);
        assert_true(pruned_cost(instance, 0) == brute_force_optimum(instance));
        gp2p_instance_free(instance);
    }
}

static void thinning_stays_feasible_and_close(void **state) {
    (void)state;
    for (int seed = 0; seed < 20; seed++) {
        gp2p_instance *instance = random_instance(
            (Recipe){.sites = 300, .demands = seed % 4, .largest = 1000, .tree = true}, seed);
        double optimum = pruned_cost(instance, 0);
        assert_true(pruned_cost(instance, 4) >= optimum);
        assert_true(pruned_cost(instance, 64) <= 1.05 * optimum);
        gp2p_instance_free(instance);
    }
}

static void thinning_errors_do_not_pile_up_at_a_hub(void **state) {
    (void)state;
    gp2p_instance *instance = generate_with("family=knapsack sites=600 largest-amount=50");
    assert_true(pruned_cost(instance, 32) <= 1.002 * pruned_cost(instance, 0));
    gp2p_instance_free(instance);
}

static void reports_what_the_cutoff_or_a_shortfall_rules_out(void **state) {
    (void)state;
    int64_t charges[] = {-2, 1, 1, 2};
    Link links[] = {{0, 1, 3}, {0, 2, 4}, {0, 3, 8}};
    TreeDp *dp = tree_dp_new();
    TreeDpResult result;
    assert_true(tree_dp_solve(dp, &(TreeDpInput){4, charges, links, 3, 0, 7}, &result));
    assert_true(result.cost == 7 && result.kept[0] && result.kept[1] && !result.kept[2]);
    assert_true(tree_dp_solve(dp, &(TreeDpInput){4, charges, links, 3, 0, 6.5}, &result));
    assert_true(isinf(result.cost));
    assert_true(tree_dp_solve(dp, &(TreeDpInput){4, charges, links, 1, 0, INFINITY}, &result));
    assert_true(isinf(result.cost));
    tree_dp_free(dp);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(is_exact_on_trees), cmocka_unit_test(thinning_stays_feasible_and_close),
        cmocka_unit_test(thinning_errors_do_not_pile_up_at_a_hub),
        cmocka_unit_test(reports_what_the_cutoff_or_a_shortfall_rules_out)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
