/* primal-dual, minimal and embedding against brute force. */
#include "support/testing.h"

#include <string.h>

#include "approx/random_tree.h"
#include "base/random.h"
#include "core/instance_data.h"
#include "geom/candidates.h"
#include "graph/minimal_forest.h"
#include "graph/shortest_paths.h"

static void assert_within(const gp2p_instance *instance, const char *settings, double ratio) {
    double optimum = brute_force_optimum(instance);
    gp2p_solution *solution = solve_with(instance, settings);
    assert_at_most(gp2p_solution_lower_bound(solution), optimum);
    assert_at_most(gp2p_solution_cost(solution), ratio * gp2p_solution_lower_bound(solution));
    gp2p_solution_free(solution);
}

static void primal_dual_proves_a_factor_of_two(void **state) {
    (void)state;
    for (int seed = 0; seed < 80; seed++) {
        Recipe recipe = {.sites = 2 + seed % 10,
                         .dimension = seed % 4,
                         .largest = 1 + seed % 3,
                         .balanced = true,
                         .lattice = seed % 7 == 0};
        gp2p_instance *instance = random_instance(recipe, seed);
        assert_within(instance, "algorithm=primal-dual", 2);
        gp2p_instance_free(instance);
    }
}

/* Two sites, and between them a bent chain of junctions that holds all their near neighbours. */
static void primal_dual_finds_a_link_that_no_candidate_holds(void **state) {
    (void)state;
    gp2p_instance *instance = NULL;
    assert_int_equal(gp2p_instance_new(GP2P_METRIC_EUCLIDEAN, 2, &instance, NULL), GP2P_OK);
    for (int i = 0; i <= 200; i++) {
        double at[] = {cos(i * 0.028), sin(i * 0.028)};
        assert_int_equal(gp2p_instance_add_site(instance, NULL, at, i == 0, i == 200, NULL), 0);
    }
    gp2p_solution *solution = solve_with(instance, "algorithm=primal-dual");
    assert_true(gp2p_solution_stat(solution, "priced_links") > 0);
    assert_at_most(gp2p_solution_lower_bound(solution), 2 * sin(2.8));
    assert_at_most(gp2p_solution_cost(solution), 1.01 * 2 * sin(2.8));
    gp2p_solution_free(solution);
    gp2p_instance_free(instance);
}

static void minimal_proves_a_factor_of_two_on_unit_instances(void **state) {
    (void)state;
    for (int seed = 0; seed < 60; seed++) {
        gp2p_instance *shape = random_instance((Recipe){.sites = 2 + seed % 9}, seed), *unit = NULL;
        int count = shape->sites.count, demands = 1 + seed % (count / 2);
        assert_int_equal(gp2p_instance_new(GP2P_METRIC_GRAPH, 0, &unit, NULL), GP2P_OK);
        for (int site = 0; site < count; site++) {
            bool demand = (site + seed) % count < demands;
            assert_int_equal(gp2p_instance_add_site(unit, NULL, NULL, !demand, demand, NULL), 0);
        }
        for (int i = 0; i < shape->links.count; i++) {
            const ListedLink *link = &shape->links.at[i];
            assert_int_equal(gp2p_instance_add_link(unit, link->from, link->to, 1, NULL), GP2P_OK);
        }
        assert_within(unit, "algorithm=minimal", 2);
        gp2p_instance_free(unit);
        gp2p_instance_free(shape);
    }
}

static void a_minimal_layout_has_no_link_to_spare(void **state) {
    (void)state;
    for (int seed = 0; seed < 40; seed++) {
        gp2p_instance *instance = random_instance((Recipe){.sites = 30, .demands = 1 + seed}, seed);
        Problem problem;
        assert_true(problem_from_instance(&problem, instance));
        LinkList *links = &problem.links;
        assert_true(links_make_minimal(links, problem.charge, problem.site_count));
        assert_true(is_feasible_forest(instance, links));
        for (int i = links->count - 1; i >= 0; i--) {
            SWAP(Link, links->at[i], links->at[links->count - 1]);
            assert_false(is_feasible_forest(instance, &(LinkList){links->at, links->count - 1, 0}));
        }
        problem_free(&problem);
        gp2p_instance_free(instance);
    }
}

static void embedding_stays_within_its_logarithm(void **state) {
    (void)state;
    for (int seed = 0; seed < 60; seed++) {
        Recipe recipe = {.sites = 2 + seed % 10,
                         .dimension = seed % 4,
                         .largest = 1 + seed % 5,
                         .balanced = seed % 6 == 0,
                         .lattice = seed % 7 == 0};
        gp2p_instance *instance = random_instance(recipe, seed);
        double optimum = brute_force_optimum(instance);
        double surplus = (double)(instance->total_supply - instance->total_demand);
        gp2p_solution *solution = solve_with(instance, "algorithm=embedding effort=0.1");
        assert_at_most(gp2p_solution_lower_bound(solution), optimum);
        assert_at_most(gp2p_solution_cost(solution),
                       (1 + log2(fmin(recipe.sites, surplus + 2))) * optimum);
        gp2p_solution_free(solution);
        gp2p_instance_free(instance);
    }
}

static void gathering_leaves_terminals_in_proportion_to_the_surplus(void **state) {
    (void)state;
    for (int seed = 0; seed < 8; seed++) {
        Recipe recipe = {.sites = 300, .dimension = seed % 2 * 2, .largest = 3, .balanced = true};
        gp2p_instance *instance = random_instance(recipe, seed);
        int surplus = seed / 2;
        instance->sites.at[seed].supply += surplus;
        instance->total_supply += surplus;
        gp2p_solution *solution = solve_with(instance, "algorithm=embedding effort=0");
        assert_true(gp2p_solution_stat(solution, "gathered_terminals") <= 4 * surplus);
        assert_true(gp2p_solution_guarantee(solution) < 8);
        gp2p_solution_free(solution);
        gp2p_instance_free(instance);
    }
}

/* The mean over all nodes of their distance from site 0 in the tree, over that in the problem. */
static double stretch_from_first(const RandomTree *tree, const Problem *problem, Paths *paths) {
    Graph graph;
    Paths in_tree;
    double stretch = 0;
    assert_true(graph_build(&graph, tree->count, &tree->links) && paths_init(&in_tree, &graph));
    int first = 0;
    while (tree->sites[first] != 0)
        first++;
    paths_add_source(&in_tree, first, 0);
    assert_true(paths_run(&in_tree, INFINITY));
    for (int node = 0; node < tree->count; node++) {
        double distance = problem_is_graph(problem) ? paths->distance[tree->sites[node]]
                                                    : problem_cost(problem, 0, tree->sites[node]);
        assert_at_most(distance, in_tree.distance[node]);
        assert_true(distance > 0 || in_tree.distance[node] == 0);
        stretch += distance > 0 ? in_tree.distance[node] / distance : 1;
    }
    paths_free(&in_tree);
    graph_free(&graph);
    return stretch / tree->count;
}

static void random_trees_never_shorten_and_stretch_little(void **state) {
    (void)state;
    for (int kind = 0; kind < 4; kind++) {
        Recipe recipe = {.sites = 128, .dimension = kind % 2 * 2, .lattice = kind >= 2};
        gp2p_instance *instance = random_instance(recipe, kind);
        Problem problem;
        Graph graph = {0};
        Paths paths = {0};
        IntVec terminals = {0};
        Random random = random_new(kind, 0);
        Budget budget = budget_unlimited();
        assert_true(problem_from_instance(&problem, instance));
        assert_true(candidate_graph(&graph, &problem, 4, 1) && paths_init(&paths, &graph));
        paths_add_source(&paths, 0, 0);
        assert_true(paths_run(&paths, INFINITY));
        for (int site = 0; site < recipe.sites; site++)
            assert_true(VEC_PUSH(&terminals, site));
        double mean = 0;
        for (int draw = 0; draw < 20; draw++) {
            RandomTree tree;
            assert_true(random_tree_draw(&tree, &problem, &graph, &terminals, &random, &budget));
            assert_int_equal(tree.links.count, recipe.sites - 1);
            mean += stretch_from_first(&tree, &problem, &paths) / 20;
            random_tree_free(&tree);
        }
        assert_true(mean < log2(recipe.sites));
        VEC_FREE(&terminals);
        paths_free(&paths);
        graph_free(&graph);
        problem_free(&problem);
        gp2p_instance_free(instance);
    }
}

static void an_algorithm_outside_its_domain_names_another(void **state) {
    (void)state;
    const char *refused[] = {"algorithm=primal-dual", "algorithm=tree"};
    for (int dimension = 0; dimension <= 2; dimension += 2) {
        gp2p_instance *instance =
            random_instance((Recipe){.sites = 20, .dimension = dimension, .demands = 1}, 1);
        gp2p_solution *solution = NULL;
        gp2p_error error;
        for (int i = 0; i < COUNT_OF(refused); i++) {
            assert_int_equal(try_solve(instance, refused[i], &solution, &error), GP2P_ERROR_USAGE);
            assert_non_null(strstr(error.message, "--algorithm embedding"));
        }
        solution = solve_with(instance, "algorithm=minimal");
        assert_non_null(strstr(gp2p_solution_note(solution, 0), "needs unit costs"));
        gp2p_solution_free(solution);
        gp2p_instance_free(instance);
    }
}

static void a_spent_time_limit_still_gives_a_layout(void **state) {
    (void)state;
    Recipe recipe = {.sites = 300, .dimension = 2, .balanced = true};
    gp2p_instance *instance = random_instance(recipe, 1);
    gp2p_solution *whole = solve_with(instance, "algorithm=primal-dual");
    const char *settings[] = {"algorithm=primal-dual time-limit=0",
                              "algorithm=embedding time-limit=0"};
    for (int i = 0; i < COUNT_OF(settings); i++) {
        gp2p_solution *cut = solve_with(instance, settings[i]);
        assert_at_most(gp2p_solution_lower_bound(cut), gp2p_solution_cost(whole));
        assert_at_most(gp2p_solution_lower_bound(whole), gp2p_solution_cost(cut));
        gp2p_solution_free(cut);
    }
    gp2p_solution_free(whole);
    gp2p_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(primal_dual_proves_a_factor_of_two),
        cmocka_unit_test(primal_dual_finds_a_link_that_no_candidate_holds),
        cmocka_unit_test(minimal_proves_a_factor_of_two_on_unit_instances),
        cmocka_unit_test(a_minimal_layout_has_no_link_to_spare),
        cmocka_unit_test(embedding_stays_within_its_logarithm),
        cmocka_unit_test(gathering_leaves_terminals_in_proportion_to_the_surplus),
        cmocka_unit_test(random_trees_never_shorten_and_stretch_little),
        cmocka_unit_test(an_algorithm_outside_its_domain_names_another),
        cmocka_unit_test(a_spent_time_limit_still_gives_a_layout),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
