#include "support/testing.h"

#include "geom/packing.h"

static void assert_net(const Net *net, const Problem *problem) {
    const IntVec *points = &net->points;
    double spread = 0;
    for (int i = 0; i < points->count; i++)
        for (int j = 0; j < i; j++)
            assert_true(problem_distance(problem, points->at[i], points->at[j]) > net->radius);
    for (int site = 0; site < problem->site_count; site++) {
        double nearest = INFINITY;
        bool listed = false;
        for (int i = 0; i < points->count; i++) {
            nearest = fmin(nearest, problem_distance(problem, site, points->at[i]));
            listed |= points->at[i] == net->cell_of.at[site];
        }
        assert_true(listed);
        assert_at_most(nearest, net->radius);
        assert_close(problem_distance(problem, site, net->cell_of.at[site]), nearest);
        spread = fmax(spread, nearest);
    }
    assert_close(net->spread, spread);
}

/* The kd-tree's ball must be that of a scan. */
static int count_in_ball(const Net *net, const Problem *problem, int centre, double radius) {
    Packing packing;
    IntVec ball = {0};
    int count = 0;
    assert_true(packing_build(&packing, net, problem, true));
    assert_true(packing_ball(&packing, centre, radius, &ball));
    for (int i = 0; i < net->points.count; i++)
        count += problem_distance(problem, centre, net->points.at[i]) <= radius;
    assert_int_equal(ball.count, count);
    for (int i = 0; i < ball.count; i++) {
        assert_int_equal(net->cell_of.at[ball.at[i]], ball.at[i]);
        assert_true(problem_distance(problem, centre, ball.at[i]) <= radius);
    }
    VEC_FREE(&ball);
    packing_free(&packing);
    return count;
}

static void nets_cover_are_separated_and_pack(void **state) {
    (void)state;
    for (int seed = 0; seed < 72; seed++) {
        Recipe recipe = {.sites = 150, .dimension = 1 + seed % 6, .lattice = seed % 5 == 0};
        gp2p_instance *instance = random_instance(recipe, seed);
        double nu = recipe.lattice ? 2 : 60, delta = 0.25 * (seed / 6 % 4);
        Problem problem;
        Net net;
        assert_true(problem_from_instance(&problem, instance));
        assert_true(net_build(&net, &problem, delta * nu));
        assert_net(&net, &problem);
        for (int centre = 0; centre < recipe.sites; centre += 15)
            assert_in_range(count_in_ball(&net, &problem, centre, nu), 1,
                            fmin(packing_bound(delta, recipe.dimension), net.points.count));
        net_free(&net);
        problem_free(&problem);
        gp2p_instance_free(instance);
    }
}

static void a_line_has_the_net_that_one_counts(void **state) {
    (void)state;
    gp2p_instance *instance = NULL;
    assert_int_equal(gp2p_instance_new(GP2P_METRIC_EUCLIDEAN, 1, &instance, NULL), GP2P_OK);
    for (int x = 0; x <= 30; x++)
        assert_int_equal(gp2p_instance_add_site(instance, NULL, (double[]){x}, 0, 0, NULL),
                         GP2P_OK);
    Problem problem;
    Net net;
    assert_true(problem_from_instance(&problem, instance));
    assert_true(net_build(&net, &problem, 2));
    assert_int_equal(net.points.count, 11); /* 0, 3, ... 30 */
    assert_int_equal(net.cell_of.at[5], 6);
    assert_int_equal(count_in_ball(&net, &problem, 15, 6), 5);
    assert_close(packing_bound(2.0 / 6, 2), 144);
    net_free(&net);
    problem_free(&problem);
    gp2p_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(nets_cover_are_separated_and_pack),
                                       cmocka_unit_test(a_line_has_the_net_that_one_counts)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
