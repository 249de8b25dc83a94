/* The DP of Section 4: against brute force, and against the unpruned Pareto DP on larger forests.
 */
#include "support/testing.h"

#include <string.h>

#include "base/random.h"
#include "core/instance_data.h"
#include "core/problem.h"
#include "graph/cost_tree.h"
#include "graph/tree_dp.h"

static void the_tree_algorithm_meets_its_epsilon(void **state) {
    (void)state;
    for (int seed = 0; seed < 90; seed++) {
        Recipe recipe = {.sites = 2 + seed % 10,
                         .dimension = seed % 2,
                         .demands = seed % 3,
                         .lattice = seed % 7 == 0,
                         .tree = true};
        gp2p_instance *instance = random_instance(recipe, seed);
        double optimum = brute_force_optimum(instance);
        gp2p_solution *exact = solve_with(instance, "algorithm=tree epsilon=0");
        gp2p_solution *rough = solve_with(instance, "algorithm=tree epsilon=0.2");
        assert_close(gp2p_solution_cost(exact), optimum);
        assert_int_equal(gp2p_solution_outcome(exact), GP2P_OUTCOME_OPTIMAL);
        assert_at_most(gp2p_solution_lower_bound(rough), optimum);
        assert_at_most(gp2p_solution_guarantee(rough), 1.2);
        gp2p_solution_free(exact);
        gp2p_solution_free(rough);
        gp2p_instance_free(instance);
    }
}

/* A random tree, flattened towards a star for odd seeds, with real costs for every third. */
static gp2p_instance *wide_tree(int sites, int seed) {
    Recipe recipe = {.sites = sites, .demands = 1 + seed % 5, .largest = 1000, .tree = true};
    gp2p_instance *instance = random_instance(recipe, seed);
    Random random = random_new(seed, 1);
    for (int i = 0; i < instance->links.count; i++) {
        ListedLink *link = &instance->links.at[i];
        link->to %= seed % 2 ? 3 : sites;
        link->cost = 1 + random_below(&random, 5000) + (seed % 3 ? 0 : random_real(&random));
    }
    return instance;
}

static double pareto_optimum(const Problem *problem) {
    LinkList links = {0};
    assert_true(links_copy(&links, &problem->links));
    assert_true(tree_dp_prune(&links, problem->charge, problem->site_count, 0));
    double cost = links_cost(&links);
    VEC_FREE(&links);
    return cost;
}

/* A pass with any list limit bounds the optimum from below, and traces back to a feasible layout.
 */
static void check_pass(const gp2p_instance *instance, const CostTree *tree, double optimum,
                       int list_limit) {
    Budget budget = budget_unlimited();
    bool *bought = calloc((size_t)tree->top, sizeof *bought);
    LinkList layout = {0};
    Pass pass;
    assert_true(cost_tree_pass(tree, optimum * (1 + 1e-12), list_limit, &budget, bought, &pass));
    assert_int_equal(pass.outcome, PASS_FOUND);
    for (int site = 0; site < tree->top; site++)
        if (bought[site])
            assert_true(VEC_PUSH(&layout, tree->links->at[tree->forest.via[site]]));
    assert_true(is_feasible_forest(instance, &layout));
    assert_at_most(pass.bound, optimum);
    VEC_FREE(&layout);
    free(bought);
}

static void pruning_and_fusing_never_lose_the_optimum(void **state) {
    (void)state;
    int rounded = 0;
    for (int seed = 0; seed < 30; seed++) {
        gp2p_instance *instance = wide_tree(120, seed);
        Problem problem;
        CostTree tree;
        Budget budget = budget_unlimited();
        assert_true(problem_from_instance(&problem, instance));
        double optimum = pareto_optimum(&problem), bound = 0;
        assert_true(cost_tree_init(&tree, &problem.links, problem.charge, problem.site_count));
        assert_true(cost_tree_price(&tree, &budget, &bound));
        assert_at_most(bound, optimum);
        check_pass(instance, &tree, optimum, 3);
        check_pass(instance, &tree, optimum, 1 << 20);
        gp2p_solution *exact = solve_with(instance, "algorithm=tree");
        gp2p_solution *rough = solve_with(instance, "algorithm=tree epsilon=0.01");
        assert_close(gp2p_solution_cost(exact), optimum);
        assert_int_equal(gp2p_solution_outcome(exact), GP2P_OUTCOME_OPTIMAL);
        assert_at_most(gp2p_solution_lower_bound(rough), optimum);
        assert_at_most(gp2p_solution_guarantee(rough), 1.01);
        rounded += gp2p_solution_stat(rough, "cost_unit") > 0;
        gp2p_solution_free(exact);
        gp2p_solution_free(rough);
        cost_tree_free(&tree);
        problem_free(&problem);
        gp2p_instance_free(instance);
    }
    assert_true(rounded >= 5);
}

/* Scales the amounts to about 10^15, and gives every supply low digits of its own. */
static void inflate(gp2p_instance *instance) {
    const int64_t factor = INT64_C(1000000000000);
    instance->total_demand *= factor;
    instance->total_supply = 0;
    for (int i = 0; i < instance->sites.count; i++) {
        Site *site = &instance->sites.at[i];
        site->demand *= factor;
        site->supply = site->supply * factor + (site->supply ? random_mix(i, 0) >> 40 : 0);
        instance->total_supply += site->supply;
    }
}

static double work_of(const gp2p_instance *instance, const char *settings) {
    gp2p_solution *solution = solve_with(instance, settings);
    double work = gp2p_solution_stat(solution, "work");
    gp2p_solution_free(solution);
    return work;
}

static void huge_charges_take_no_more_work(void **state) {
    (void)state;
    const char *settings[] = {"algorithm=tree epsilon=0", "algorithm=tree epsilon=0.01",
                              "algorithm=embedding effort=0.05"};
    for (int i = 0; i < COUNT_OF(settings); i++) {
        double small = 0, huge = 0;
        for (int seed = 0; seed < 6; seed++) {
            gp2p_instance *instance = wide_tree(150, seed);
            small += work_of(instance, settings[i]);
            inflate(instance);
            huge += work_of(instance, settings[i]);
            gp2p_instance_free(instance);
        }
        assert_true(small > 0 && huge <= 1.1 * small);
    }
}

/* Subset sum: every item costs its size, so no price tells them apart. */
static void limits_end_the_dp_with_a_layout_and_a_note(void **state) {
    (void)state;
    gp2p_instance *star = NULL;
    assert_int_equal(gp2p_instance_new(GP2P_METRIC_GRAPH, 0, &star, NULL), GP2P_OK);
    assert_int_equal(gp2p_instance_add_site(star, NULL, NULL, 0, 5000001, NULL), GP2P_OK);
    for (int item = 1; item <= 40; item++) {
        int64_t size = 2 * (int64_t)(random_mix(item, 0) % 250000);
        assert_int_equal(gp2p_instance_add_site(star, NULL, NULL, size, 0, NULL), GP2P_OK);
        assert_int_equal(gp2p_instance_add_link(star, 0, item, (double)size, NULL), GP2P_OK);
    }
    const char *cases[][2] = {{"algorithm=tree memory-limit=1M", "--memory-limit"},
                              {"algorithm=tree effort=0.0001", "--effort"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        gp2p_solution *solution = solve_with(star, cases[i][0]);
        assert_int_equal(gp2p_solution_outcome(solution), GP2P_OUTCOME_FEASIBLE);
        assert_true(gp2p_solution_guarantee(solution) < 1.01);
        assert_non_null(strstr(gp2p_solution_note(solution, 0), cases[i][1]));
        gp2p_solution_free(solution);
    }
    gp2p_instance_free(star);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tree_algorithm_meets_its_epsilon),
        cmocka_unit_test(pruning_and_fusing_never_lose_the_optimum),
        cmocka_unit_test(huge_charges_take_no_more_work),
        cmocka_unit_test(limits_end_the_dp_with_a_layout_and_a_note),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
