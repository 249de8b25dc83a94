/* Scaling all costs by a power of two scales the optimum exactly. No algorithm's proof may depend
 * on the unit, down to the least doubles. */
#include "support/testing.h"

#include "core/instance_data.h"

enum {
    LEAST_EXPONENT = -1074
};

static gp2p_instance *scaled_copy(const gp2p_instance *graph, int exponent) {
    gp2p_instance *copy = NULL;
    assert_int_equal(gp2p_instance_new(GP2P_METRIC_GRAPH, 0, &copy, NULL), GP2P_OK);
    for (int i = 0; i < graph->sites.count; i++) {
        const Site *site = &graph->sites.at[i];
        assert_int_equal(gp2p_instance_add_site(copy, NULL, NULL, site->supply, site->demand, NULL),
                         GP2P_OK);
    }
    for (int i = 0; i < graph->links.count; i++) {
        const ListedLink *link = &graph->links.at[i];
        double cost = ldexp(link->cost, exponent);
        assert_int_equal(gp2p_instance_add_link(copy, link->from, link->to, cost, NULL), GP2P_OK);
    }
    return copy;
}

static void assert_brackets_at(const gp2p_instance *graph, const char *settings, double optimum,
                               int exponent) {
    gp2p_instance *copy = scaled_copy(graph, exponent);
    gp2p_solution *solution = solve_with(copy, settings);
    assert_at_most(ldexp(gp2p_solution_lower_bound(solution), -exponent), optimum);
    assert_at_most(optimum, ldexp(gp2p_solution_cost(solution), -exponent));
    gp2p_solution_free(solution);
    gp2p_instance_free(copy);
}

static void assert_brackets(const gp2p_instance *graph, const char *settings, double optimum) {
    static const int exponents[] = {LEAST_EXPONENT, -30, 300};
    for (int i = 0; i < COUNT_OF(exponents); i++)
        assert_brackets_at(graph, settings, optimum, exponents[i]);
}

static void bounds_hold_in_every_unit(void **state) {
    (void)state;
    for (int seed = 0; seed < 12; seed++) {
        Recipe recipe = {.sites = 5 + seed % 7, .balanced = seed % 2, .tree = seed % 3 == 0};
        gp2p_instance *graph = random_instance(recipe, seed);
        double optimum = brute_force_optimum(graph);
        assert_brackets(graph, "effort=0.001", optimum);
        assert_brackets(graph, "algorithm=exact effort=0.001", optimum);
        assert_brackets(graph, "algorithm=nets effort=0.0001", optimum);
        assert_brackets(graph, "algorithm=embedding effort=0.1", optimum);
        if (recipe.balanced)
            assert_brackets(graph, "algorithm=primal-dual", optimum);
        if (recipe.tree)
            assert_brackets(graph, "algorithm=tree epsilon=0.1", optimum);
        gp2p_instance_free(graph);
    }
}

/* Moats and radii halve costs, which rounds among the least doubles. */
static void halving_ends_and_proves_no_more_than_is_true(void **state) {
    (void)state;
    for (int seed = 0; seed < 400; seed++) {
        Recipe recipe = {.sites = 5 + seed % 7, .balanced = seed % 2, .tree = seed % 3 == 0};
        gp2p_instance *graph = random_instance(recipe, seed);
        assert_brackets_at(graph, "algorithm=embedding effort=0", brute_force_optimum(graph),
                           LEAST_EXPONENT);
        gp2p_instance_free(graph);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bounds_hold_in_every_unit),
        cmocka_unit_test(halving_ends_and_proves_no_more_than_is_true)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
