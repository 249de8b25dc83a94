/* Round trips: reduce, solve, lift, and compare with the brute-force optimum of the original. */
#include "support/testing.h"

#include <stdio.h>
#include <string.h>

#include "core/instance_data.h"
#include "gp2p/reduce.h"

static gp2p_status try_reduce(const gp2p_instance *instance, const char *form, const char *limit,
                              gp2p_reduction **reduction, gp2p_error *error) {
    gp2p_options *options = gp2p_reduce_options_new();
    assert_int_equal(gp2p_options_set(options, "form", form, NULL), GP2P_OK);
    assert_int_equal(gp2p_options_set(options, "epsilon", "1", NULL), GP2P_OK);
    assert_int_equal(gp2p_options_set(options, "size-limit", limit, NULL), GP2P_OK);
    gp2p_status status = gp2p_reduce(instance, options, reduction, error);
    gp2p_options_free(options);
    return status;
}

/* One less than the true size must be refused, with that size. */
static void check_announced_size(const gp2p_instance *instance, const char *form,
                                 const gp2p_instance *reduced) {
    char limit[32], size[64];
    gp2p_reduction *reduction = NULL;
    gp2p_error error;
    snprintf(limit, sizeof limit, "%d", MAX(1, reduced->sites.count + reduced->links.count - 1));
    snprintf(size, sizeof size, " %d sites and %d links", reduced->sites.count,
             reduced->links.count);
    if (reduced->sites.count == 1)
        return;
    assert_int_equal(try_reduce(instance, form, limit, &reduction, &error), GP2P_ERROR_INPUT);
    assert_null(reduction);
    assert_true(strstr(error.message, size) || strstr(error.message, "each pair"));
}

typedef void FormCheck(const gp2p_instance *original, const gp2p_instance *reduced);

/* Whatever ratio the solver proves on the reduced instance must survive the lift, times the loss.
 */
static void round_trip(Recipe recipe, int seed, const char *form, const char *solver,
                       FormCheck *check) {
    gp2p_instance *instance = random_instance(recipe, seed);
    gp2p_reduction *reduction = NULL;
    gp2p_solution *lifted = NULL;
    assert_int_equal(try_reduce(instance, form, "1000000", &reduction, NULL), GP2P_OK);
    const gp2p_instance *reduced = gp2p_reduction_instance(reduction);
    check(instance, reduced);
    check_announced_size(instance, form, reduced);
    gp2p_solution *solution = solve_with(reduced, solver);
    assert_int_equal(gp2p_reduction_lift(reduction, solution, &lifted, NULL), GP2P_OK);
    double optimum = brute_force_optimum(instance), ratio = gp2p_solution_guarantee(solution);
    if (reduced->sites.count <= 12 && gp2p_solution_cost(solution) > 0)
        ratio = gp2p_solution_cost(solution) / brute_force_optimum(reduced);
    assert_true(isfinite(ratio));
    assert_at_most(gp2p_solution_lower_bound(lifted), optimum);
    assert_at_most(gp2p_solution_cost(lifted), ratio * gp2p_reduction_loss(reduction) * optimum);
    gp2p_solution_free(lifted);
    gp2p_solution_free(solution);
    gp2p_reduction_free(reduction);
    gp2p_instance_free(instance);
}

static void is_metric(const gp2p_instance *original, const gp2p_instance *reduced) {
    int count = original->sites.count;
    double cost[8][8] = {{0}};
    assert_int_equal(reduced->links.count, count * (count - 1) / 2);
    for (int i = 0; i < reduced->links.count; i++) {
        const ListedLink *link = &reduced->links.at[i];
        cost[link->from][link->to] = cost[link->to][link->from] = link->cost;
    }
    for (int i = 0; i < count * count * count; i++) {
        int u = i % count, v = i / count % count, w = i / count / count;
        assert_at_most(cost[u][w], cost[u][v] + cost[v][w]);
    }
    assert_close(brute_force_optimum(reduced), brute_force_optimum(original));
}

static void has_integer_costs(const gp2p_instance *original, const gp2p_instance *reduced) {
    for (int i = 0; i < reduced->links.count; i++) {
        double cost = reduced->links.at[i].cost, count = original->sites.count;
        assert_true(cost >= 1 && cost == floor(cost) && cost <= count * count + 1);
    }
}

static void has_unit_weights(const gp2p_instance *original, const gp2p_instance *reduced) {
    for (int site = 0; site < reduced->sites.count; site++)
        assert_true(instance_charge(reduced, site) == 1 ||
                    instance_charge(reduced, site) ==
                        (original->sites.count + 1) * instance_charge(original, site));
}

static void has_unit_charges(const gp2p_instance *original, const gp2p_instance *reduced) {
    assert_int_equal(reduced->total_supply, original->total_supply);
    assert_int_equal(reduced->total_demand, original->total_demand);
    for (int site = 0; site < reduced->sites.count; site++)
        assert_int_equal(llabs(instance_charge(reduced, site)), 1);
}

static void has_unit_costs(const gp2p_instance *original, const gp2p_instance *reduced) {
    assert_int_equal(reduced->total_supply - reduced->total_demand,
                     original->total_supply - original->total_demand);
    for (int site = 0; site < reduced->sites.count; site++)
        assert_true(llabs(instance_charge(reduced, site)) <= 1);
    for (int i = 0; i < reduced->links.count; i++)
        assert_true(reduced->links.at[i].cost == 1);
}

static void each_form_survives_a_round_trip(void **state) {
    (void)state;
    const char *any = "algorithm=embedding effort=0.1", *exact = "algorithm=tree";
    for (int seed = 0; seed < 24; seed++) {
        Recipe recipe = {
            .sites = 2 + seed % 7, .dimension = seed % 3, .largest = 2, .lattice = seed % 5 == 0};
        round_trip(recipe, seed, "metric", any, is_metric);
        round_trip(recipe, seed, "integer-costs", any, has_integer_costs);
        round_trip(recipe, seed, "unit-charges", any, has_unit_charges);
        recipe.tree = true;
        recipe.dimension = seed % 2;
        round_trip(recipe, seed, "unit-weights", exact, has_unit_weights);
        recipe.sites = 2 + seed % 3;
        recipe.dimension = 0;
        round_trip(recipe, seed, "unit-costs", exact, has_unit_costs);
    }
    round_trip((Recipe){.sites = 3, .dimension = 2, .largest = 2, .balanced = true}, 1,
               "unit-costs", "algorithm=primal-dual", has_unit_costs);
}

static void every_form_keeps_an_instance_infeasible(void **state) {
    (void)state;
    gp2p_instance *instance = NULL;
    assert_int_equal(gp2p_instance_new(GP2P_METRIC_GRAPH, 0, &instance, NULL), GP2P_OK);
    const char *ids[] = {"a", "a/2", "a~a/2/1", "apart"};
    const int64_t charges[] = {2, 0, -3, 5};
    for (int site = 0; site < 4; site++)
        assert_int_equal(gp2p_instance_add_site(instance, ids[site], NULL, MAX(charges[site], 0),
                                                MAX(-charges[site], 0), NULL),
                         GP2P_OK);
    for (int site = 0; site < 2; site++)
        assert_int_equal(gp2p_instance_add_link(instance, site, site + 1, 2.5, NULL), GP2P_OK);
    for (int form = 0; form < gp2p_form_count(); form++) {
        gp2p_reduction *reduction = NULL;
        gp2p_solution *lifted = NULL;
        assert_int_equal(try_reduce(instance, gp2p_form_name(form), "9999", &reduction, NULL), 0);
        check_announced_size(instance, gp2p_form_name(form), gp2p_reduction_instance(reduction));
        gp2p_solution *solution = solve_with(gp2p_reduction_instance(reduction), "");
        assert_int_equal(gp2p_solution_outcome(solution), GP2P_OUTCOME_INFEASIBLE);
        assert_int_equal(gp2p_reduction_lift(reduction, solution, &lifted, NULL), GP2P_ERROR_USAGE);
        gp2p_solution_free(solution);
        gp2p_reduction_free(reduction);
    }
    gp2p_instance_free(instance);
}

static void a_solution_of_another_instance_is_refused(void **state) {
    (void)state;
    gp2p_instance *instance = random_instance((Recipe){.sites = 30, .dimension = 2}, 1);
    gp2p_instance *small = random_instance((Recipe){.sites = 5}, 1);
    gp2p_solution *solution = solve_with(instance, "algorithm=minimal"), *lifted = NULL;
    gp2p_reduction *reduction = NULL;
    assert_int_equal(try_reduce(small, "metric", "100", &reduction, NULL), GP2P_OK);
    assert_int_equal(gp2p_reduction_lift(reduction, solution, &lifted, NULL), GP2P_ERROR_INPUT);
    assert_null(lifted);
    gp2p_reduction_free(reduction);
    gp2p_solution_free(solution);
    gp2p_instance_free(small);
    gp2p_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_form_survives_a_round_trip),
        cmocka_unit_test(every_form_keeps_an_instance_infeasible),
        cmocka_unit_test(a_solution_of_another_instance_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
