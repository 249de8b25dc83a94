/* The default algorithm, through the public API. */
#include "support/testing.h"

#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

#include "support/workbench.h"

typedef struct {
    double x, y;
    int64_t charge;
} Spot;

static gp2p_instance *instance_of(gp2p_metric metric, const Spot *spots, int count) {
    gp2p_instance *instance = NULL;
    assert_int_equal(gp2p_instance_new(metric, 2, &instance, NULL), GP2P_OK);
    for (int i = 0; i < count; i++)
        assert_int_equal(gp2p_instance_add_site(instance, NULL, (double[]){spots[i].x, spots[i].y},
                                                MAX(spots[i].charge, 0), MAX(-spots[i].charge, 0),
                                                NULL),
                         GP2P_OK);
    return instance;
}

/* Solves and frees the instance. */
static void expect_optimum(gp2p_instance *instance, double cost, int links) {
    gp2p_solution *solution = solve_with(instance, "effort=0.05");
    assert_int_equal(gp2p_solution_outcome(solution), GP2P_OUTCOME_OPTIMAL);
    assert_close(gp2p_solution_cost(solution), cost);
    assert_int_equal(gp2p_solution_link_count(solution), links);
    gp2p_solution_free(solution);
    gp2p_instance_free(instance);
}

static void proves_the_optimum_of_small_instances(void **state) {
    (void)state;
    for (int seed = 0; seed < 60; seed++) {
        gp2p_instance *instance = random_instance((Recipe){.sites = 2 + seed % 9,
                                                           .dimension = seed % 4,
                                                           .demands = seed % 3,
                                                           .balanced = seed % 7 == 0,
                                                           .lattice = seed % 5 == 0},
                                                  seed);
        if (seed % 6 == 1)
            assert_int_equal(gp2p_instance_add_existing_link(instance, 0, 1, NULL), GP2P_OK);
        gp2p_solution *solution = solve_with(instance, "effort=0.2");
        assert_int_equal(gp2p_solution_outcome(solution), GP2P_OUTCOME_OPTIMAL);
        assert_close(gp2p_solution_cost(solution), brute_force_optimum(instance));
        gp2p_solution_free(solution);
        gp2p_instance_free(instance);
    }
}

/* Trees with a few cycles, which presolve shrinks. */
static void reduced_graphs_keep_their_optimum(void **state) {
    (void)state;
    int shrunk = 0;
    for (int seed = 0; seed < 60; seed++) {
        gp2p_instance *instance =
            random_instance((Recipe){.sites = 13, .demands = 1 + seed % 5, .tree = true}, seed);
        for (int more = 0; more < seed % 4; more++)
            assert_int_equal(
                gp2p_instance_add_link(instance, more, 12 - seed % 7, 1.5 + more, NULL), GP2P_OK);
        gp2p_solution *solution = solve_with(instance, "effort=0.2"),
                      *loose = solve_with(instance, "epsilon=0.3");
        assert_int_equal(gp2p_solution_outcome(solution), GP2P_OUTCOME_OPTIMAL);
        assert_close(gp2p_solution_cost(solution), brute_force_optimum(instance));
        assert_at_most(gp2p_solution_lower_bound(loose), gp2p_solution_cost(solution));
        assert_at_most(gp2p_solution_guarantee(loose), 1.3);
        shrunk += !(gp2p_solution_stat(solution, "candidate_links") >= 12);
        gp2p_solution_free(solution);
        gp2p_solution_free(loose);
        gp2p_instance_free(instance);
    }
    assert_true(shrunk > 40);
}

/* A town needs three of eight plants. The relaxation alone buys a fraction of the way to each. */
static void distant_plants_are_chosen_and_proved(void **state) {
    (void)state;
    Spot spots[128];
    for (int i = 0; i < 120; i++)
        spots[i] = (Spot){i % 12, floor(i / 12.0), -1};
    for (int i = 0; i < 8; i++)
        spots[120 + i] = (Spot){1000 * cos(i * M_PI / 4), 1000 * sin(i * M_PI / 4), 41};
    gp2p_instance *instance = instance_of(GP2P_METRIC_EUCLIDEAN, spots, COUNT_OF(spots));
    gp2p_solution *solution = solve_with(instance, "effort=0.2");
    double optimum =
        119 + 2 * 2000 * sin(M_PI / 8) + hypot(1000 / sqrt(2) - 11, 1000 / sqrt(2) - 9);
    assert_close(gp2p_solution_cost(solution), optimum);
    assert_true(gp2p_solution_stat(solution, "clusters") == 9);
    assert_true(gp2p_solution_lower_bound(solution) > 0.98 * optimum);
    gp2p_solution_free(solution);
    gp2p_instance_free(instance);
}

static void takes_degenerate_instances(void **state) {
    (void)state;
    expect_optimum(instance_of(GP2P_METRIC_EUCLIDEAN, NULL, 0), 0, 0);
    expect_optimum(instance_of(GP2P_METRIC_EUCLIDEAN, (Spot[]){{1, 1, 4}}, 1), 0, 0);
    expect_optimum(
        instance_of(GP2P_METRIC_EUCLIDEAN, (Spot[]){{1, 1, 0}, {1, 1, 4}, {1, 1, -4}}, 3), 0, 1);
    expect_optimum(
        instance_of(GP2P_METRIC_EUCLIDEAN, (Spot[]){{0, 0, INT64_MAX}, {3, 4, -INT64_MAX}}, 2), 5,
        1);
    gp2p_instance *graph =
        instance_of(GP2P_METRIC_GRAPH, (Spot[]){{0, 0, 2}, {0, 0, -2}, {0, 0, 0}, {0, 0, 0}}, 4);
    const Link links[] = {{0, 0, 1}, {0, 1, 9}, {1, 0, 6}, {1, 2, 0}};
    for (int i = 0; i < COUNT_OF(links); i++)
        assert_int_equal(gp2p_instance_add_link(graph, links[i].u, links[i].v, links[i].cost, NULL),
                         GP2P_OK);
    expect_optimum(graph, 6, 1);
}

static void links_straight_past_junctions(void **state) {
    (void)state;
    Spot spots[402] = {{0, 0, 3}, {300, 400, -3}};
    for (int i = 2; i < COUNT_OF(spots); i++)
        spots[i] = (Spot){(i * 37) % 300 + 0.31, (i * 91) % 400, 0};
    gp2p_instance *instance = instance_of(GP2P_METRIC_EUCLIDEAN, spots, COUNT_OF(spots));
    gp2p_solution *solution = solve_with(instance, "effort=0.02");
    assert_close(gp2p_solution_cost(solution), 500);
    gp2p_solution_free(solution);
    gp2p_instance_free(instance);
}

static void threads_do_not_change_the_result(void **state) {
    (void)state;
    const Recipe recipes[] = {
        {.sites = 150, .dimension = 2}, {.sites = 120}, {.sites = 5000, .dimension = 2}};
    for (int i = 0; i < COUNT_OF(recipes); i++) {
        gp2p_instance *instance = random_instance(recipes[i], i);
        gp2p_solution *one = solve_with(instance, "effort=0.04 threads=1");
        gp2p_solution *three = solve_with(instance, "effort=0.04 threads=3");
        assert_true(gp2p_solution_lower_bound(one) == gp2p_solution_lower_bound(three));
        assert_true(gp2p_solution_stat(one, "work") == gp2p_solution_stat(three, "work"));
        assert_true(gp2p_solution_cost(one) < gp2p_solution_stat(one, "first_layout_cost"));
        assert_int_equal(gp2p_solution_link_count(one), gp2p_solution_link_count(three));
        for (int link = 0; link < gp2p_solution_link_count(one); link++) {
            assert_int_equal(gp2p_solution_link_from(one, link),
                             gp2p_solution_link_from(three, link));
            assert_int_equal(gp2p_solution_link_to(one, link), gp2p_solution_link_to(three, link));
        }
        gp2p_solution_free(one);
        gp2p_solution_free(three);
        gp2p_instance_free(instance);
    }
}

static void polish_improves_another_algorithm(void **state) {
    (void)state;
    gp2p_instance *instance = random_instance((Recipe){.sites = 80, .dimension = 2}, 5);
    gp2p_solution *plain = solve_with(instance, "algorithm=minimal");
    gp2p_solution *polished = solve_with(instance, "algorithm=minimal polish effort=0.05");
    assert_close(gp2p_solution_stat(polished, "unpolished_cost"), gp2p_solution_cost(plain));
    assert_true(gp2p_solution_cost(polished) < gp2p_solution_cost(plain));
    gp2p_solution_free(plain);
    gp2p_solution_free(polished);
    gp2p_instance_free(instance);
}

static void a_stop_gives_the_first_layout(void **state) {
    (void)state;
    gp2p_instance *instance = random_instance((Recipe){.sites = 300, .dimension = 2}, 1);
    gp2p_options *options = gp2p_solve_options_new();
    gp2p_monitor *monitor = gp2p_monitor_new();
    gp2p_solution *solution = NULL;
    assert_int_equal(set_options(options, "time-limit=1000", NULL), GP2P_OK);
    gp2p_monitor_stop(monitor);
    assert_int_equal(gp2p_solve(instance, options, monitor, &solution, NULL), GP2P_OK);
    assert_at_most(gp2p_solution_cost(solution), gp2p_solution_stat(solution, "first_layout_cost"));
    assert_close(gp2p_monitor_cost(monitor), gp2p_solution_cost(solution));
    assert_non_null(strstr(gp2p_solution_note(solution, 0), "Stopped"));
    gp2p_solution_free(solution);
    gp2p_monitor_free(monitor);
    gp2p_options_free(options);
    gp2p_instance_free(instance);
}

typedef struct {
    gp2p_instance *instance;
    gp2p_monitor *monitor;
    gp2p_solution *solution;
    atomic_bool done;
} Background;

static void *solve_at_length(void *context) {
    Background *background = context;
    gp2p_options *options = gp2p_solve_options_new();
    if (set_options(options, "effort=20 threads=2", NULL) == GP2P_OK)
        gp2p_solve(background->instance, options, background->monitor, &background->solution, NULL);
    gp2p_options_free(options);
    background->done = true;
    return NULL;
}

static void a_monitor_sees_layouts_improve(void **state) {
    (void)state;
    Background background = {.instance = random_instance((Recipe){.sites = 300, .dimension = 2}, 1),
                             .monitor = gp2p_monitor_new()};
    gp2p_solution *first = solve_with(background.instance, "effort=0"), *seen = NULL;
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, solve_at_length, &background), 0);
    while (!background.done &&
           gp2p_monitor_cost(background.monitor) > 0.99 * gp2p_solution_cost(first))
        sched_yield();
    assert_int_equal(gp2p_monitor_snapshot(background.monitor, &seen, NULL), GP2P_OK);
    gp2p_monitor_stop(background.monitor);
    assert_int_equal(pthread_join(thread, NULL), 0);
    assert_non_null(seen);
    assert_int_equal(gp2p_check(background.instance, seen, NULL), GP2P_OK);
    assert_true(gp2p_solution_cost(seen) < gp2p_solution_cost(first));
    assert_at_most(gp2p_solution_cost(background.solution), gp2p_solution_cost(seen));
    gp2p_solution_free(first);
    gp2p_solution_free(seen);
    gp2p_solution_free(background.solution);
    gp2p_monitor_free(background.monitor);
    gp2p_instance_free(background.instance);
}

static void expect_infeasible(gp2p_instance *instance, const char *first, const char *second) {
    gp2p_solution *solution = solve_with(instance, "");
    assert_int_equal(gp2p_solution_outcome(solution), GP2P_OUTCOME_INFEASIBLE);
    assert_non_null(strstr(gp2p_solution_note(solution, 0), first));
    assert_non_null(strstr(gp2p_solution_note(solution, 0), second));
    gp2p_solution_free(solution);
    gp2p_instance_free(instance);
}

static void explains_a_lack_of_supply(void **state) {
    (void)state;
    expect_infeasible(
        instance_of(GP2P_METRIC_EUCLIDEAN, (Spot[]){{0, 0, 2}, {1, 0, 3}, {2, 0, -9}}, 3),
        "a shortfall of 4", "signs may be swapped");
    gp2p_instance *graph =
        instance_of(GP2P_METRIC_GRAPH, (Spot[]){{0, 0, 9}, {7, 0, 1}, {9, 0, -3}}, 3);
    assert_int_equal(gp2p_instance_add_link(graph, 1, 2, 2, NULL), GP2P_OK);
    expect_infeasible(graph, "a shortfall of 2. Its sites: '2', '1'.",
                      "is 7 away, from '1' at (7, 0) to '0'");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(proves_the_optimum_of_small_instances),
                                       cmocka_unit_test(takes_degenerate_instances),
                                       cmocka_unit_test(reduced_graphs_keep_their_optimum),
                                       cmocka_unit_test(distant_plants_are_chosen_and_proved),
                                       cmocka_unit_test(links_straight_past_junctions),
                                       cmocka_unit_test(threads_do_not_change_the_result),
                                       cmocka_unit_test(polish_improves_another_algorithm),
                                       cmocka_unit_test(a_stop_gives_the_first_layout),
                                       cmocka_unit_test(a_monitor_sees_layouts_improve),
                                       cmocka_unit_test(explains_a_lack_of_supply)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
