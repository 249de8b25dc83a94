#include "support/queries.h"

#include "ptas/exact_oracle.h"
#include "ptas/portal/dissection.h"
#include "ptas/portal/pass_links.h"
#include "ptas/portal/portal_dp.h"

static void make_points(QueryCase *c, int sites, int dimension, int seed) {
    Recipe recipe = {.sites = sites, .dimension = dimension, .lattice = seed % 7 == 0};
    query_case_make(c, random_instance(recipe, seed), seed);
}

/* Runs a pass, checks the tree that it finds, and returns the rest of its result. */
static PortalResult run(const QueryCase *c, PortalPass pass, Budget budget) {
    LinkList links = {0};
    Random random = random_new(c->query.seed, 5);
    PortalResult result = {0};
    assert_true(add_all_links(&links, &c->space, INFINITY));
    pass.query = &c->query;
    pass.links = &links;
    assert_true(portal_dp(&pass, &random, &budget, &result));
    if (result.tree.found) {
        assert_close(assert_answers(c, &result.tree.links, result.tree.site), result.tree.cost);
        assert_at_most(result.tree.cost, result.raw_cost);
    }
    VEC_FREE(&result.tree.links);
    VEC_FREE(&links);
    return result;
}

static PortalPass edge_pass(double cutoff) {
    return (PortalPass){.rule = PORTALS_EDGE, .crossings = INT32_MAX, .cutoff = cutoff};
}

static PortalPass grid_pass(int m, int r, double cutoff) {
    return (PortalPass){.rule = PORTALS_GRID, .facet_portals = m, .crossings = r, .cutoff = cutoff};
}

static void cells_hold_their_sites(void **state) {
    (void)state;
    for (int seed = 0; seed < 40; seed++) {
        Recipe recipe = {.sites = 60, .dimension = 1 + seed % 5, .lattice = seed % 3 == 0};
        gp2p_instance *instance = random_instance(recipe, seed);
        Problem space;
        IntVec sites = {0};
        Dissection dissection;
        Random random = random_new(seed, 1);
        assert_true(problem_from_instance(&space, instance));
        for (int site = 0; site < recipe.sites; site++) {
            space.positions[(size_t)site * space.dimension] *= site ? 1 : 1e12;
            assert_true(VEC_PUSH(&sites, site));
        }
        assert_true(dissection_build(&dissection, &space, &sites, seed % 2, &random));
        assert_in_range(dissection.cells.count, 119, seed % 2 ? 239 : 119);
        for (int site = 0; site < recipe.sites; site++) {
            int cell = 0;
            while (dissection.cells.at[cell].kind != CELL_LEAF)
                cell = dissection_child_of_site(&dissection, cell, site);
            assert_int_equal(dissection_site(&dissection, cell), site);
            const double *box = dissection_box(&dissection, cell);
            for (int axis = 0; axis < space.dimension; axis++) {
                assert_true(box[axis] <= problem_position(&space, site)[axis]);
                assert_true(problem_position(&space, site)[axis] <= box[space.dimension + axis]);
            }
        }
        dissection_free(&dissection);
        VEC_FREE(&sites);
        problem_free(&space);
        gp2p_instance_free(instance);
    }
}

/* A price and a cutoff prune states, and must lose no optimum. */
static void edge_portals_are_exact(void **state) {
    (void)state;
    for (int seed = 0; seed < 240; seed++) {
        QueryCase c;
        make_points(&c, 2 + seed % 7, 1 + seed / 7 % 4, seed);
        PortalPass pass = edge_pass(seed % 2 ? INFINITY : c.optimum * 1.001 + 1e-6);
        if (seed % 4 == 0 && isfinite(c.optimum))
            pass.beam.price = (seed % 11) * 0.2 * c.optimum / (double)(c.query.quota + 1);
        PortalResult result = run(&c, pass, budget_unlimited());
        assert_false(result.cut_off);
        assert_int_equal(result.tree.found, isfinite(c.optimum));
        if (result.tree.found) {
            assert_close(result.raw_cost, c.optimum);
            assert_false(run(&c, edge_pass(c.optimum * 0.999), budget_unlimited()).tree.found);
        }
        query_case_free(&c);
    }
}

static void grid_portals_approach_the_optimum_from_above(void **state) {
    (void)state;
    static const int settings[][2] = {{1, 1}, {2, 2}, {4, 2}, {12, 2}};
    double excess[COUNT_OF(settings)] = {0};
    int cases = 0;
    for (int seed = 1; seed <= 18; seed++) {
        QueryCase c;
        make_points(&c, 3, seed % 6 ? 2 : 1, seed);
        cases += isfinite(c.optimum) && c.optimum > 0;
        double cutoff = INFINITY;
        for (int i = 0; isfinite(c.optimum) && c.optimum > 0 && i < COUNT_OF(settings); i++) {
            PortalResult result =
                run(&c, grid_pass(settings[i][0], settings[i][1], cutoff), budget_unlimited());
            assert_true(result.tree.found && !result.cut_off);
            assert_at_most(c.optimum, result.raw_cost);
            excess[i] += result.raw_cost / c.optimum - 1;
            cutoff = i > 0 ? 1.25 * result.raw_cost : INFINITY;
        }
        query_case_free(&c);
    }
    assert_true(cases >= 10 && excess[0] / cases > 0.1);
    for (int i = 1; i < COUNT_OF(settings); i++)
        assert_true(excess[i] < excess[i - 1]);
    assert_true(excess[COUNT_OF(settings) - 1] / cases < 0.01);
}

/* Two strands through one portal must not meet there, as in a Steiner tree. */
static void grid_portals_never_branch(void **state) {
    (void)state;
    for (int seed = 0; seed < 60; seed++) {
        QueryCase c;
        make_points(&c, 3 + seed % 2, 1 + seed % 3, seed);
        PortalResult result = run(&c, grid_pass(1, 2, INFINITY), budget_unlimited());
        assert_int_equal(result.tree.found, isfinite(c.optimum));
        assert_true(!result.tree.found || result.raw_cost >= c.optimum * (1 - 1e-9));
        query_case_free(&c);
    }
}

/* A path through all sites in their order is a poor guide, and crosses many facets. */
static void a_guide_is_never_lost(void **state) {
    (void)state;
    int gains = 0;
    for (int seed = 0; seed < 90; seed++) {
        QueryCase c;
        make_points(&c, 12, 1 + seed % 4, seed);
        CostedTree guide = {.found = true};
        for (int site = 1; site < 12; site++)
            assert_true(VEC_PUSH(&guide.links,
                                 (Link){site - 1, site, problem_cost(&c.space, site - 1, site)}));
        PortalPass pass = seed % 2 ? edge_pass(0) : grid_pass(3, 1, 0);
        pass.guide = &guide;
        pass.beam = (Beam){.states = 1 + seed % 20, .points = 3, .strays = 3, .slack = 100};
        Budget budget = budget_unlimited();
        budget.work_limit = seed % 9 == 1 ? INT64_C(100) * seed : budget.work_limit;
        budget.memory_limit = seed % 9 == 2 ? 3000 : budget.memory_limit;
        if (isfinite(c.optimum)) {
            PortalResult result = run(&c, pass, budget);
            assert_true(result.tree.found && result.cut_off);
            assert_int_equal(result.memory_short, seed % 9 == 2);
            assert_true(pass.rule == PORTALS_GRID ||
                        result.tree.cost <= links_cost(&guide.links) * (1 + 1e-9));
            gains += result.tree.cost < 0.99 * links_cost(&guide.links);
        }
        VEC_FREE(&guide.links);
        query_case_free(&c);
    }
    assert_true(gains > 20);
}

static void a_pass_that_stops_early_says_so(void **state) {
    (void)state;
    QueryCase c;
    make_points(&c, 14, 2, 4);
    Budget short_of_work = budget_unlimited(), short_of_memory = budget_unlimited();
    short_of_work.work_limit = 20000;
    short_of_memory.memory_limit = 100000;
    PortalResult result = run(&c, edge_pass(INFINITY), short_of_work);
    assert_true(result.cut_off && !result.memory_short);
    result = run(&c, edge_pass(INFINITY), short_of_memory);
    assert_true(result.cut_off && result.memory_short);
    query_case_free(&c);
}

static void the_exact_oracle_is_exact(void **state) {
    (void)state;
    for (int seed = 0; seed < 240; seed++) {
        QueryCase c;
        make_points(&c, 2 + seed % 11, seed % 4, seed);
        KmstAnswer answer = {0};
        Budget budget = budget_unlimited();
        bool hurried = seed % 6 == 1;
        budget.work_limit = hurried ? seed : budget.work_limit;
        assert_true(kmst_exact(&c.query, &budget, &answer));
        assert_int_equal(answer.found, isfinite(c.optimum));
        assert_at_most(answer.lower_bound, c.optimum);
        if (answer.found && !hurried)
            assert_close(assert_answers(&c, &answer.tree, answer.site), answer.lower_bound);
        else if (answer.found)
            assert_answers(&c, &answer.tree, answer.site);
        VEC_FREE(&answer.tree);
        query_case_free(&c);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cells_hold_their_sites),
        cmocka_unit_test(edge_portals_are_exact),
        cmocka_unit_test(grid_portals_approach_the_optimum_from_above),
        cmocka_unit_test(grid_portals_never_branch),
        cmocka_unit_test(a_guide_is_never_lost),
        cmocka_unit_test(a_pass_that_stops_early_says_so),
        cmocka_unit_test(the_exact_oracle_is_exact)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
