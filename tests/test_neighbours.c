/* The kd-tree, the spanning tree and the candidate graph, against scans of all pairs. */
#include "support/testing.h"

#include "geom/candidates.h"
#include "geom/kdtree.h"

static Problem make_points(int sites, int dimension, bool lattice) {
    gp2p_instance *instance = random_instance(
        (Recipe){.sites = sites, .dimension = dimension, .lattice = lattice}, sites);
    Problem problem;
    assert_true(problem_from_instance(&problem, instance));
    gp2p_instance_free(instance);
    return problem;
}

static bool count_visit(void *context, Neighbour neighbour) {
    (void)neighbour;
    ++*(int *)context;
    return true;
}

static void check_queries(const Problem *problem, const KdTree *tree, const int *colours,
                          int site) {
    const double *at = problem_position(problem, site);
    Neighbour found[7];
    assert_int_equal(kdtree_nearest(tree, at, 7, found), 7);
    double radius = sqrt(found[6].squared_distance) + 0.25, foreign = INFINITY;
    int nearer = 0, within = 0, visited = 0;
    for (int other = 0; other < problem->site_count; other++) {
        double squared = squared_distance(at, problem_position(problem, other), problem->dimension);
        nearer += squared < found[6].squared_distance;
        within += squared <= radius * radius;
        foreign = colours[other] == colours[site] ? foreign : fmin(foreign, squared);
    }
    for (int i = 0; i < 7; i++) {
        assert_close(sqrt(found[i].squared_distance),
                     problem_distance(problem, site, found[i].point));
        nearer -= found[i].squared_distance < found[6].squared_distance;
    }
    assert_int_equal(nearer, 0);
    assert_true(kdtree_ball(tree, at, radius, count_visit, &visited));
    assert_int_equal(visited, within);
    assert_true(kdtree_nearest_foreign(tree, at, colours[site], INFINITY).squared_distance ==
                foreign);
}

static void queries_match_a_scan_in_every_dimension(void **state) {
    (void)state;
    enum {
        SITES = 2500
    };
    for (int dimension = 1; dimension <= GP2P_MAX_DIMENSION; dimension++) {
        Problem problem = make_points(SITES, dimension, dimension % 4 == 2);
        KdTree *tree = kdtree_build_with(problem.positions, SITES, dimension,
                                         dimension % (best_tile_kernel() + 1));
        int colours[SITES];
        for (int site = 0; site < SITES; site++)
            colours[site] = problem_position(&problem, site)[0] < 3;
        kdtree_paint(tree, colours);
        for (int site = 0; site < SITES; site += 199)
            check_queries(&problem, tree, colours, site);
        kdtree_free(tree);
        problem_free(&problem);
    }
}

/* Clusters of very different sizes, far from the origin, strain the grids of the leaves. */
static void all_kernels_give_the_same_answers(void **state) {
    (void)state;
    enum {
        SITES = 1500,
        FOUND = 9
    };
    for (int dimension = 5; dimension <= GP2P_MAX_DIMENSION; dimension += 11) {
        Problem problem = make_points(SITES, dimension, false);
        int colours[SITES];
        for (int i = 0; i < SITES * dimension; i++) {
            int cluster = colours[i / dimension] = i / dimension % 4;
            problem.positions[i] = 1e6 * cluster + problem.positions[i] * pow(1e-3, cluster);
        }
        Neighbour first[SITES / 50][FOUND], found[FOUND];
        for (TileKernel kernel = KERNEL_PORTABLE; kernel <= best_tile_kernel(); kernel++) {
            KdTree *tree = kdtree_build_with(problem.positions, SITES, dimension, kernel);
            kdtree_paint(tree, colours);
            for (int query = 0; query < SITES / 50; query++) {
                check_queries(&problem, tree, colours, 49 * query);
                kdtree_nearest(tree, problem_position(&problem, 49 * query), FOUND,
                               kernel ? found : first[query]);
                for (int i = 0; kernel && i < FOUND; i++)
                    assert_int_equal(found[i].point, first[query][i].point);
            }
            kdtree_free(tree);
        }
        problem_free(&problem);
    }
}

static void an_ended_budget_gives_a_rough_graph_that_is_connected(void **state) {
    (void)state;
    Problem problem = make_points(3000, 16, false);
    Budget budget = budget_unlimited();
    Graph graph;
    budget.deadline = -100;
    assert_true(candidate_graph_in_time(&graph, &problem, 5, 2, &budget) && graph.is_rough);
    for (int site = 0; site < problem.site_count; site++)
        assert_true(graph.reach[site] == 0 && graph_degree(&graph, site) >= 5);
    assert_true(links_keep_spanning_forest(&graph.links, problem.site_count));
    assert_int_equal(graph.links.count, problem.site_count - 1);
    graph_free(&graph);
    problem_free(&problem);
}

static void candidates_hold_the_spanning_tree_and_bound_missing_pairs(void **state) {
    (void)state;
    for (int round = 0; round < 24; round++) {
        int sites = 5 + 6 * round;
        Problem problem = make_points(sites, 1 + round % 5, round % 4 == 0);
        Graph graph;
        LinkList all = {0}, sparse = {0};
        assert_true(candidate_graph(&graph, &problem, round % 3, 2));
        for (int u = 0; u < sites; u++)
            for (int v = 0; v < u; v++) {
                assert_true(VEC_PUSH(&all, (Link){u, v, problem_cost(&problem, u, v)}));
                if (graph_find_link(&graph, u, v) < 0)
                    assert_true(problem_cost(&problem, u, v) >=
                                fmax(graph.reach[u], graph.reach[v]));
            }
        assert_true(links_copy(&sparse, &graph.links));
        assert_true(links_keep_spanning_forest(&all, sites));
        assert_true(links_keep_spanning_forest(&sparse, sites));
        assert_int_equal(sparse.count, sites - 1);
        assert_close(links_cost(&sparse), links_cost(&all));
        VEC_FREE(&all);
        VEC_FREE(&sparse);
        graph_free(&graph);
        problem_free(&problem);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(queries_match_a_scan_in_every_dimension),
        cmocka_unit_test(all_kernels_give_the_same_answers),
        cmocka_unit_test(an_ended_budget_gives_a_rough_graph_that_is_connected),
        cmocka_unit_test(candidates_hold_the_spanning_tree_and_bound_missing_pairs)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
