/* The independent check accepts what is right, and names each kind of fault. */
#include "support/testing.h"

#include <string.h>

#include "base/random.h"
#include "base/union_find.h"
#include "core/instance_data.h"
#include "core/solution_data.h"
#include "gp2p/check.h"

static void assert_fault(const gp2p_instance *instance, const gp2p_solution *solution,
                         const char *phrase) {
    gp2p_error error = {""};
    assert_int_equal(gp2p_check(instance, solution, &error), GP2P_ERROR_INPUT);
    if (!strstr(error.message, phrase))
        fail_msg("expected '%s' in: %s", phrase, error.message);
}

/* Sets a field, expects the fault, and puts the field back. */
#define ASSERT_CAUGHT(type, field, value, phrase)                                                  \
    do {                                                                                           \
        type kept = (field);                                                                       \
        (field) = (value);                                                                         \
        assert_fault(instance, solution, phrase);                                                  \
        (field) = kept;                                                                            \
    } while (0)

static void random_forests_pass_exactly_if_feasible(void **state) {
    (void)state;
    int feasible = 0, rounds = 600;
    for (int seed = 0; seed < rounds; seed++) {
        gp2p_instance *instance = random_instance((Recipe){.sites = 9}, seed);
        Random random = random_new(seed, 1);
        LinkList forest = {0};
        int sets[9];
        sets_reset(sets, 9);
        for (int i = 0; i < instance->links.count; i++) {
            ListedLink link = instance->links.at[i];
            if (random_below(&random, 5) < 3 && sets_join(sets, link.from, link.to) >= 0)
                assert_true(VEC_PUSH(&forest, (Link){link.from, link.to, link.cost}));
        }
        gp2p_solution *solution = solution_from_forest(instance, &forest, NULL);
        if (is_feasible_forest(instance, &forest)) {
            assert_int_equal(gp2p_check(instance, solution, NULL), GP2P_OK);
            feasible++;
        } else {
            assert_fault(instance, solution, "short of supply");
        }
        gp2p_solution_free(solution);
        VEC_FREE(&forest);
        gp2p_instance_free(instance);
    }
    assert_in_range(feasible, rounds / 10, rounds - rounds / 10);
}

/* a(+5) - b(-2) - c(-3), d(+4) - e(-1), and f alone. */
static gp2p_instance *two_components(gp2p_metric metric, gp2p_solution **solution) {
    static const int charges[] = {5, -2, -3, 4, -1, 0};
    Link links[] = {{0, 1, 1}, {1, 2, 1}, {3, 4, 1}};
    gp2p_instance *instance = NULL;
    assert_int_equal(gp2p_instance_new(metric, 1, &instance, NULL), GP2P_OK);
    for (int i = 0; i < COUNT_OF(charges); i++)
        gp2p_instance_add_site(instance, (char[]){(char)('a' + i), 0}, (double[]){i},
                               MAX(charges[i], 0), MAX(-charges[i], 0), NULL);
    for (int i = 0; metric == GP2P_METRIC_GRAPH && i < COUNT_OF(links); i++)
        gp2p_instance_add_link(instance, links[i].v, links[i].u, 1, NULL);
    *solution = solution_from_forest(instance, &(LinkList){links, 3, 3}, NULL);
    return instance;
}

static void catch_each_fault(gp2p_metric metric, const char *wrong_cost) {
    gp2p_solution *solution = NULL;
    gp2p_instance *instance = two_components(metric, &solution);
    SolutionLink *links = solution->links.at;
    ASSERT_CAUGHT(int, links[1].to, 0, "closes a cycle");
    ASSERT_CAUGHT(int, links[1].to, 1, "closes a cycle");
    ASSERT_CAUGHT(int, links[1].to, 6, "does not exist");
    ASSERT_CAUGHT(int, links[1].from, 0, wrong_cost);
    ASSERT_CAUGHT(double, links[0].cost, 1.000001, wrong_cost);
    ASSERT_CAUGHT(double, links[0].cost, NAN, wrong_cost);
    ASSERT_CAUGHT(bool, links[0].existing, true, "no existing link");
    ASSERT_CAUGHT(int, solution->links.count, 2, "'e' (1 site) is short of supply");
    ASSERT_CAUGHT(int64_t, links[0].flow, 4, "at 'b': too little");
    ASSERT_CAUGHT(int64_t, links[2].flow, 2, "at 'e': too much");
    ASSERT_CAUGHT(int64_t, links[0].flow, INT64_MAX, "at 'a': too little");
    ASSERT_CAUGHT(int64_t, links[0].flow, -5, "negative");
    ASSERT_CAUGHT(int, solution->component_of.at[2], 1, "stated component");
    ASSERT_CAUGHT(int, solution->component_of.at[5], 0, "stated component");
    ASSERT_CAUGHT(int, solution->components.at[0].size, 2, "has 3 sites");
    ASSERT_CAUGHT(int64_t, solution->components.at[1].supply, 5, "has supply 4");
    ASSERT_CAUGHT(double, solution->components.at[1].cost, 2, "costs 1, not 2");
    ASSERT_CAUGHT(double, solution->cost, 2.9, "cost 3 in all");
    ASSERT_CAUGHT(double, solution->lower_bound, 3.1, "lower bound");
    ASSERT_CAUGHT(gp2p_outcome, solution->outcome, GP2P_OUTCOME_OPTIMAL, "called optimal");
    ASSERT_CAUGHT(double, solution->guarantee, 0.9, "guarantee");
    ASSERT_CAUGHT(int, solution->component_of.count, 5, "for 5 sites");
    assert_int_equal(gp2p_check(instance, solution, NULL), GP2P_OK);
    gp2p_solution_free(solution);
    gp2p_instance_free(instance);
}

static void each_fault_is_caught(void **state) {
    (void)state;
    catch_each_fault(GP2P_METRIC_EUCLIDEAN, "' costs ");
    catch_each_fault(GP2P_METRIC_GRAPH, "has no link");
}

static void distance_rules_give_known_values(void **state) {
    (void)state;
    static const struct {
        gp2p_metric metric;
        double to[2], cost;
    } rules[] = {{GP2P_METRIC_EUCLIDEAN, {3, 4}, 5},
                 {GP2P_METRIC_GEODESIC, {0, 90}, 10001965.729}, /* WGS84's meridian quadrant */
                 {GP2P_METRIC_ROUNDED, {2, 1}, 2},
                 {GP2P_METRIC_CEILING, {2, 1}, 3},
                 {GP2P_METRIC_ATT, {6, 8}, 4},
                 {GP2P_METRIC_TSPLIB_GEO, {1, 0}, 112}};
    for (int i = 0; i < COUNT_OF(rules); i++) {
        gp2p_instance *instance = NULL;
        assert_int_equal(gp2p_instance_new(rules[i].metric, 2, &instance, NULL), GP2P_OK);
        gp2p_instance_add_site(instance, NULL, (double[]){0, 0}, 1, 0, NULL);
        gp2p_instance_add_site(instance, NULL, rules[i].to, 0, 1, NULL);
        gp2p_instance_set_cost_per_length(instance, 2.5, NULL);
        Link link = {0, 1, rules[i].cost};
        gp2p_solution *solution = solution_from_forest(instance, &(LinkList){&link, 1, 1}, NULL);
        assert_int_equal(gp2p_check(instance, solution, NULL), GP2P_OK);
        ASSERT_CAUGHT(double, solution->links.at[0].cost, rules[i].cost, "' costs ");
        gp2p_solution_free(solution);
        gp2p_instance_free(instance);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_forests_pass_exactly_if_feasible),
                                       cmocka_unit_test(each_fault_is_caught),
                                       cmocka_unit_test(distance_rules_give_known_values)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
