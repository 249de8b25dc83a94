#include "support/testing.h"

#include "core/instance_data.h"
#include "geom/candidates.h"
#include "graph/moat_pricing.h"

enum {
    SITES = 9
};

typedef struct {
    gp2p_instance *instance;
    Problem problem;
    Graph graph;
    Moats moats;
    LinkList links;
    Budget budget;
} Fixture;

static void set_up(Fixture *fixture, Recipe recipe, int seed) {
    *fixture = (Fixture){.instance = random_instance(recipe, seed), .budget = budget_unlimited()};
    assert_true(problem_from_instance(&fixture->problem, fixture->instance));
    assert_true(graph_build(&fixture->graph, recipe.sites, &fixture->problem.links));
    assert_true(moats_init(&fixture->moats, &fixture->graph));
}

static void tear_down(Fixture *fixture) {
    VEC_FREE(&fixture->links);
    moats_free(&fixture->moats);
    graph_free(&fixture->graph);
    problem_free(&fixture->problem);
    gp2p_instance_free(fixture->instance);
}

static double duals_between(const Moats *moats, int u, int v) {
    double sum = 0;
    while (u != v) {
        int *lower = v < 0 || (u >= 0 && u < v) ? &u : &v;
        sum += moats->duals[*lower];
        *lower = moats->parent[*lower];
    }
    return sum;
}

static void moats_fit_every_link_and_fill_the_bought_ones(void **state) {
    (void)state;
    for (int seed = 0; seed < 20; seed++) {
        Fixture f;
        set_up(&f, (Recipe){.sites = 200, .largest = 2, .balanced = true, .lattice = seed % 4 == 0},
               seed);
        assert_true(moats_grow(&f.moats, &(MoatRule){.charge = f.problem.charge}, &f.budget));
        for (int i = 0; i < f.graph.links.count; i++) {
            Link link = f.graph.links.at[i];
            assert_at_most(duals_between(&f.moats, link.u, link.v), link.cost);
        }
        for (int i = 0; i < f.moats.forest.count; i++) {
            Link link = f.moats.forest.at[i];
            assert_close(duals_between(&f.moats, link.u, link.v), link.cost);
        }
        assert_true(moats_prune_balanced(&f.moats, f.problem.charge, &f.links));
        assert_true(is_feasible_forest(f.instance, &f.links));
        assert_at_most(links_cost(&f.links), 2 * f.moats.dual);
        tear_down(&f);
    }
}

static double missed_prizes(const double *prize, int set) {
    double sum = 0;
    for (int site = 0; site < SITES; site++)
        sum += set >> site & 1 ? 0 : prize[site];
    return sum;
}

static void the_dual_bounds_prize_collecting_trees(void **state) {
    (void)state;
    for (int seed = 0; seed < 150; seed++) {
        Fixture f;
        set_up(&f, (Recipe){.sites = SITES, .lattice = seed % 5 == 0}, seed);
        double prize[SITES], *trees = brute_force_trees(f.instance), optimum = INFINITY;
        for (int site = 0; site < SITES; site++)
            prize[site] = site < seed % 3 ? INFINITY : (double)llabs(f.problem.charge[site]) * 1.3;
        for (int set = 1; set < 1 << SITES; set++)
            optimum = fmin(optimum, trees[set] + missed_prizes(prize, set));
        int site = 0;
        assert_true(moats_grow(&f.moats, &(MoatRule){.prize = prize}, &f.budget));
        assert_true(moats_prune_strongly(&f.moats, prize, 2, &f.links, &site));
        int set = 1 << site;
        for (int i = 0; i < f.links.count; i++)
            set |= 1 << f.links.at[i].u | 1 << f.links.at[i].v;
        assert_int_equal(__builtin_popcount(set), f.links.count + 1);
        assert_at_most(f.moats.dual, optimum);
        if (f.moats.root >= 0)
            assert_at_most(links_cost(&f.links) + 2 * missed_prizes(prize, set), 2 * f.moats.dual);
        free(trees);
        tear_down(&f);
    }
}

static double overlap_by_all_pairs(const Problem *problem, const Moats *moats) {
    double sum = 0;
    for (int u = 0; u < problem->site_count; u++) {
        double worst = 0;
        for (int v = 0; v < problem->site_count; v++)
            worst = fmax(worst, duals_between(moats, u, v) - problem_cost(problem, u, v));
        sum += worst;
    }
    return sum;
}

static void pricing_agrees_with_all_pairs(void **state) {
    (void)state;
    double total = 0;
    for (int seed = 0; seed < 12; seed++) {
        Recipe recipe = {.sites = 90, .dimension = 1 + seed % 3, .largest = 2, .balanced = true};
        gp2p_instance *instance = random_instance(recipe, seed);
        instance->metric = seed % 4 == 3 ? GP2P_METRIC_ROUNDED : instance->metric;
        Problem problem;
        Graph graph = {0};
        PricedMoats priced = {0};
        Budget budget = budget_unlimited();
        assert_true(problem_from_instance(&problem, instance));
        assert_true(candidate_graph(&graph, &problem, 1, 1));
        assert_true(priced_moats_init(&priced, &problem, &graph));
        assert_true(moats_grow(&priced.moats, &(MoatRule){.charge = problem.charge}, &budget));
        assert_true(priced_moats_price(&priced, &budget));
        assert_close(priced.overlap, overlap_by_all_pairs(&problem, &priced.moats));
        total += priced.overlap;
        priced_moats_free(&priced);
        graph_free(&graph);
        problem_free(&problem);
        gp2p_instance_free(instance);
    }
    assert_true(total > 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(moats_fit_every_link_and_fill_the_bought_ones),
        cmocka_unit_test(the_dual_bounds_prize_collecting_trees),
        cmocka_unit_test(pricing_agrees_with_all_pairs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
