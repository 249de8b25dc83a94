#include "support/small_problems.h"

#include "base/random.h"
#include "gp2p/choices.h"

static const gp2p_metric metrics[] = {
    GP2P_METRIC_GRAPH,    GP2P_METRIC_GRAPH,   GP2P_METRIC_EUCLIDEAN, GP2P_METRIC_EUCLIDEAN,
    GP2P_METRIC_GEODESIC, GP2P_METRIC_ROUNDED, GP2P_METRIC_ATT,       GP2P_METRIC_EUCLIDEAN};

static Recipe random_recipe(Random *random, bool graph) {
    Recipe recipe = {.sites = 2 + random_below(random, SMALL_PROBLEM_SITES - 1),
                     .dimension = graph ? 0 : 2};
    recipe.demands = random_below(random, 5);
    if (recipe.demands == 4)
        recipe.demands = recipe.sites - 1;
    recipe.largest = random_below(random, 3) ? 9 : 1;
    recipe.balanced = random_below(random, 3) == 0;
    recipe.lattice = random_below(random, 6) == 0;
    return recipe;
}

/* Makes junctions of all but the first sites. */
static void gather_charges(Problem *problem, int kept) {
    for (int site = kept; site < problem->site_count; site++) {
        problem->charge[site % kept] += problem->charge[site];
        problem->charge[site] = 0;
    }
}

void random_problem(Problem *problem, uint64_t seed) {
    Random random = random_new(seed, 1);
    gp2p_metric metric = metrics[seed % COUNT_OF(metrics)];
    bool graph = metric == GP2P_METRIC_GRAPH;
    Recipe recipe = random_recipe(&random, graph);
    gp2p_instance *base = random_instance(recipe, seed), *instance = NULL;
    assert_int_equal(gp2p_instance_new(metric, recipe.dimension, &instance, NULL), GP2P_OK);
    int64_t unit = random_below(&random, 5) ? 1 : INT64_C(1) << 53;
    double spread = random_below(&random, 3) ? 0 : 20;
    for (int site = 0; site < recipe.sites; site++) {
        double at[2] = {0};
        for (int axis = 0; axis < recipe.dimension; axis++)
            at[axis] = gp2p_instance_site_coordinates(base, site)[axis] / (2 + spread) +
                       spread * random_below(&random, 2);
        int64_t supply = gp2p_instance_site_supply(base, site) * unit;
        int64_t demand = gp2p_instance_site_demand(base, site) * unit;
        demand -= unit > 1 && demand > 0 && !recipe.balanced ? random_below(&random, 2) : 0;
        assert_int_equal(gp2p_instance_add_site(instance, NULL, at, supply, demand, NULL), GP2P_OK);
    }
    for (int i = 0; i < gp2p_instance_link_count(base); i++)
        assert_int_equal(
            gp2p_instance_add_link(instance, gp2p_instance_link_from(base, i),
                                   gp2p_instance_link_to(base, i),
                                   gp2p_instance_link_cost(base, i) / (seed & 8 ? 1 : 7), NULL),
            GP2P_OK);
    for (int i = random_below(&random, 8); i < 2; i++) {
        int from = random_below(&random, recipe.sites), to = random_below(&random, recipe.sites);
        assert_int_equal(gp2p_instance_add_existing_link(instance, from, to, NULL), GP2P_OK);
    }
    assert_true(problem_from_instance(problem, instance));
    if (random_below(&random, 6) == 0)
        gather_charges(problem, 2 + random_below(&random, 3));
    gp2p_instance_free(instance);
    gp2p_instance_free(base);
}

gp2p_instance *problem_as_graph(const Problem *problem) {
    gp2p_instance *instance = NULL;
    assert_int_equal(gp2p_instance_new(GP2P_METRIC_GRAPH, 0, &instance, NULL), GP2P_OK);
    for (int u = 0; u < problem->site_count; u++) {
        int64_t charge = problem->charge[u];
        assert_int_equal(
            gp2p_instance_add_site(instance, NULL, NULL, MAX(charge, 0), MAX(-charge, 0), NULL),
            GP2P_OK);
        for (int v = 0; v < u && u < problem->first_pendant && !problem_is_graph(problem); v++)
            assert_int_equal(
                gp2p_instance_add_link(instance, u, v, problem_cost(problem, u, v), NULL), GP2P_OK);
    }
    for (int i = 0; i < problem->links.count; i++) {
        Link link = problem->links.at[i];
        assert_int_equal(gp2p_instance_add_link(instance, link.u, link.v, link.cost, NULL),
                         GP2P_OK);
    }
    return instance;
}

static int64_t charge_with_plant(const Problem *problem, int site) {
    int64_t charge = problem->charge[site];
    for (int i = 0; i < problem->links.count; i++) {
        Link link = problem->links.at[i];
        if (link.u == site && link.v >= problem->first_pendant && link.v < problem->first_waiver)
            charge += problem->charge[link.v];
    }
    return charge;
}

gp2p_instance *problem_as_instance(const Problem *problem) {
    gp2p_instance *instance = NULL;
    gp2p_status status = gp2p_instance_new(
        problem->metric, problem->lon_lat ? 2 : problem->dimension, &instance, NULL);
    for (int site = 0; !status && site < problem->first_pendant; site++) {
        int64_t charge = charge_with_plant(problem, site);
        status = gp2p_instance_add_site(instance, NULL, problem_map_place(problem, site),
                                        MAX(charge, 0), MAX(-charge, 0), NULL);
    }
    for (int i = 0; !status && i < problem->links.count; i++) {
        Link link = problem->links.at[i];
        if (link.v >= problem->first_waiver)
            status = gp2p_instance_set_penalty(instance, link.u, link.cost, NULL);
        else if (link.v >= problem->first_pendant)
            status = gp2p_instance_set_opening_cost(instance, link.u, link.cost, NULL);
        else if (problem_is_graph(problem))
            status = gp2p_instance_add_link(instance, link.u, link.v, link.cost, NULL);
        else
            status = gp2p_instance_add_existing_link(instance, link.u, link.v, NULL);
    }
    assert_int_equal(status, GP2P_OK);
    return instance;
}
