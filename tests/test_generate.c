/* The families are feasible and repeatable, and each encoding has the optimum that it should. */
#include "support/testing.h"

#include <string.h>

#include "core/instance_data.h"
#include "support/workbench.h"

static char *as_text(gp2p_instance *instance, const char *which) {
    assert_int_equal(gp2p_instance_write(instance, "sites", "links", NULL), GP2P_OK);
    gp2p_instance_free(instance);
    return get_file(which);
}

static void every_family_is_feasible_in_every_space(void **state) {
    (void)state;
    static const char *const spaces[] = {"uniform", "clustered", "coincident",
                                         "graph",   "grid",      "tree"};
    static const int sizes[] = {2, 3, 7, 30};
    for (int family = 0; family < gp2p_family_count(); family++) {
        for (int i = 0; i < COUNT_OF(spaces) * COUNT_OF(sizes); i++) {
            int sites = sizes[i % COUNT_OF(sizes)];
            gp2p_instance *instance = generate_with(
                "family=%s space=%s sites=%d dimension=%d seed=%d", gp2p_family_name(family),
                spaces[i / COUNT_OF(sizes)], sites, 1 + (i + family) % 16, i);
            if (strcmp(gp2p_family_name(family), "vertex-cover") != 0)
                assert_int_equal(instance->sites.count, sites);
            assert_true(instance->total_demand > 0);
            gp2p_solution *solution = solve_with(instance, "effort=0 threads=1");
            assert_int_not_equal(gp2p_solution_outcome(solution), GP2P_OUTCOME_INFEASIBLE);
            gp2p_solution_free(solution);
            gp2p_instance_free(instance);
        }
    }
}

static void the_seed_decides(void **state) {
    (void)state;
    for (int family = 0; family < gp2p_family_count(); family++) {
        const char *name = gp2p_family_name(family);
        const char *which = strcmp(name, "vertex-cover") == 0 ? "links" : "sites";
        char *texts[3];
        for (int i = 0; i < 3; i++)
            texts[i] = as_text(generate_with("family=%s seed=%d", name, i / 2), which);
        assert_string_equal(texts[0], texts[1]);
        assert_string_not_equal(texts[0], texts[2]);
        for (int i = 0; i < 3; i++)
            free(texts[i]);
    }
}

static int count_with_sign(const gp2p_instance *instance, int sign) {
    int count = 0;
    for (int site = 0; site < instance->sites.count; site++)
        count += sign * instance_charge(instance, site) > 0;
    return count;
}

static void counts_and_totals_are_as_asked(void **state) {
    (void)state;
    gp2p_instance *balanced = generate_with("family=balanced largest-amount=1000000000000000");
    gp2p_instance *few = generate_with("family=few-demands demands=7 supplies=90 quota=3");
    gp2p_instance *tight = generate_with("family=tight demands=100 largest-amount=1 surplus=0.5");
    assert_int_equal(balanced->total_supply, balanced->total_demand);
    assert_int_equal(count_with_sign(few, -1), 7);
    assert_int_equal(count_with_sign(few, 1), 90);
    assert_int_equal(gp2p_instance_note_count(few), 1);
    assert_non_null(strstr(gp2p_instance_note(few, 0), "--quota has no effect"));
    assert_int_equal(tight->total_supply, 150);
    gp2p_instance_free(balanced);
    gp2p_instance_free(few);
    gp2p_instance_free(tight);
}

static void impossible_requests_are_refused(void **state) {
    (void)state;
    put_file("path.csv", "from,to\na,b\nb,c\n");
    put_file("apart.csv", "from,to,cost\na,b,1\nc,d,2\n");
    static const char *const requests[][2] = {
        {"family=uniforn", "choose from uniform"},
        {"sites=5 demands=5", "too few"},
        {"family=unit sites=5 demands=3", "too few"},
        {"family=kmst sites=5 quota=5", "too few"},
        {"family=knapsack largest-amount=1 sites=4 quota=4", "less than the quota"},
        {"family=steiner-forest demands=64", "64 bits"},
        {"largest-amount=1000000000000000000", "overflow"},
        {"family=vertex-cover vertices=7", "even"},
        {"family=vertex-cover graph=path.csv", "not cubic"},
        {"family=kmst graph=apart.csv", "not connected"}};
    for (int i = 0; i < COUNT_OF(requests); i++) {
        gp2p_instance *instance = NULL;
        gp2p_error error = {""};
        assert_int_not_equal(try_generate(requests[i][0], &instance, &error), GP2P_OK);
        assert_null(instance);
        assert_non_null(strstr(error.message, requests[i][1]));
    }
}

static double proved_optimum(const gp2p_instance *instance) {
    gp2p_solution *solution = solve_with(instance, "algorithm=exact threads=1");
    assert_int_equal(gp2p_solution_outcome(solution), GP2P_OUTCOME_OPTIMAL);
    double cost = gp2p_solution_cost(solution);
    gp2p_solution_free(solution);
    return cost;
}

/* Of the cubic graph, whose edges are the pairs of links that follow the vertices' 6n. */
static int cover_number(const gp2p_instance *gadget, int vertices) {
    int least = vertices;
    for (unsigned set = 0; set < 1U << vertices; set++) {
        bool covers = true;
        for (int i = 6 * vertices; i < gadget->links.count; i += 2)
            covers &=
                (set >> gadget->links.at[i].from / 7 | set >> gadget->links.at[i + 1].from / 7) & 1;
        if (covers)
            least = MIN(least, __builtin_popcount(set));
    }
    return least;
}

static void gadget_costs_five_n_plus_the_cover(void **state) {
    (void)state;
    for (int vertices = 4; vertices <= 8; vertices += 2) {
        gp2p_instance *gadget = generate_with("family=vertex-cover vertices=%d", vertices);
        assert_int_equal(gadget->sites.count, 17 * vertices / 2);
        assert_close(proved_optimum(gadget), 5 * vertices + cover_number(gadget, vertices));
        gp2p_instance_free(gadget);
    }
    put_file("k33.csv", "from,to\na,x\na,y\na,z\nb,x\nb,y\nb,z\nc,x\nc,y\nc,z\n");
    gp2p_instance *bipartite = generate_with("family=vertex-cover graph=k33.csv");
    assert_close(proved_optimum(bipartite), 5 * 6 + 3);
    gp2p_instance_free(bipartite);
}

static void knapsack_optimum_is_the_cheapest_cover(void **state) {
    (void)state;
    for (int seed = 0; seed < 10; seed++) {
        gp2p_instance *star = generate_with("family=knapsack sites=9 seed=%d", seed);
        double least = INFINITY;
        for (unsigned set = 0; set < 1U << 8; set++) {
            int64_t size = 0;
            double cost = 0;
            for (int item = 0; item < 8; item++) {
                size += (set >> item & 1) * star->sites.at[star->links.at[item].to].supply;
                cost += (set >> item & 1) * star->links.at[item].cost;
            }
            least = size >= star->total_demand ? fmin(least, cost) : least;
        }
        assert_close(brute_force_optimum(star), least);
        gp2p_instance_free(star);
    }
}

static void kmst_optimum_is_the_cheapest_rooted_tree(void **state) {
    (void)state;
    for (int seed = 0; seed < 10; seed++) {
        gp2p_instance *instance = generate_with("family=kmst sites=9 quota=4 seed=%d", seed);
        double *trees = brute_force_trees(instance), least = INFINITY;
        int root = 0;
        while (instance->sites.at[root].demand == 0)
            root++;
        for (unsigned set = 0; set < 1U << 9; set++)
            if (set >> root & 1 && __builtin_popcount(set) > 4)
                least = fmin(least, trees[set]);
        assert_close(brute_force_optimum(instance), least);
        free(trees);
        gp2p_instance_free(instance);
    }
}

static void steiner_layouts_join_what_they_must(void **state) {
    (void)state;
    gp2p_instance *forest = generate_with("family=steiner-forest demands=63 space=grid");
    gp2p_instance *tree = generate_with("family=steiner-tree demands=20");
    gp2p_solution *paired = solve_with(forest, "effort=0"), *joined = solve_with(tree, "effort=0");
    int pairs = 0, terminals_joined = 0, root = 0;
    while (tree->sites.at[root].supply == 0)
        root++;
    for (int u = 0; u < 200; u++) {
        for (int v = 0; forest->sites.at[u].supply > 0 && v < 200; v++)
            pairs +=
                forest->sites.at[u].supply == forest->sites.at[v].demand &&
                gp2p_solution_site_component(paired, u) == gp2p_solution_site_component(paired, v);
        terminals_joined +=
            tree->sites.at[u].demand > 0 &&
            gp2p_solution_site_component(joined, u) == gp2p_solution_site_component(joined, root);
    }
    assert_int_equal(pairs, 63);
    assert_int_equal(terminals_joined, 20);
    gp2p_solution_free(paired);
    gp2p_solution_free(joined);
    gp2p_instance_free(forest);
    gp2p_instance_free(tree);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_family_is_feasible_in_every_space),
                                       cmocka_unit_test(the_seed_decides),
                                       cmocka_unit_test(counts_and_totals_are_as_asked),
                                       cmocka_unit_test(impossible_requests_are_refused),
                                       cmocka_unit_test(gadget_costs_five_n_plus_the_cover),
                                       cmocka_unit_test(knapsack_optimum_is_the_cheapest_cover),
                                       cmocka_unit_test(kmst_optimum_is_the_cheapest_rooted_tree),
                                       cmocka_unit_test(steiner_layouts_join_what_they_must)};
    return cmocka_run_group_tests(tests, workbench_enter, workbench_leave);
}
