/* Seeded instances, and solving them. */
#include "support/testing.h"

#include "base/random.h"
#include "support/workbench.h"

static int64_t *random_charges(Recipe recipe, Random *random) {
    int count = recipe.sites, largest = recipe.largest ? recipe.largest : 9;
    int demands = recipe.demands ? MIN(recipe.demands, count - 1) : count / 2;
    int64_t *charges = calloc((size_t)count, sizeof *charges), total = 0;
    if (!charges || demands >= count)
        abort();
    for (int i = 0; i < count; i++) {
        int64_t amount = 1 + random_below(random, largest);
        if (i < demands)
            charges[i] = -amount * MAX(1, count / (4 * demands));
        else
            charges[i] = random_below(random, 4) ? amount : 0;
        total += charges[i];
    }
    if (total < 0)
        charges[count - 1] += (recipe.balanced ? 0 : random_below(random, largest)) - total;
    else if (recipe.balanced)
        charges[0] -= total;
    for (int i = count - 1; i > 0; i--) {
        int other = random_below(random, i + 1);
        SWAP(int64_t, charges[i], charges[other]);
    }
    return charges;
}

gp2p_instance *random_instance(Recipe recipe, uint64_t seed) {
    Random random = random_new(seed, 0);
    gp2p_instance *instance = NULL;
    gp2p_metric metric = recipe.dimension ? GP2P_METRIC_EUCLIDEAN : GP2P_METRIC_GRAPH;
    assert_int_equal(gp2p_instance_new(metric, recipe.dimension, &instance, NULL), GP2P_OK);
    int64_t *charges = random_charges(recipe, &random);
    for (int i = 0; i < recipe.sites; i++) {
        double at[GP2P_MAX_DIMENSION];
        for (int axis = 0; axis < recipe.dimension; axis++)
            at[axis] = recipe.lattice ? random_below(&random, 4) : 100 * random_real(&random);
        assert_int_equal(gp2p_instance_add_site(instance, NULL, at, MAX(charges[i], 0),
                                                MAX(-charges[i], 0), NULL),
                         GP2P_OK);
    }
    free(charges);
    int links = recipe.dimension ? 0 : recipe.tree ? recipe.sites - 1 : 2 * recipe.sites;
    for (int i = 1; i <= links; i++) {
        int from = i < recipe.sites ? i : random_below(&random, recipe.sites);
        int to = random_below(&random, MIN(i, recipe.sites));
        double cost = random_below(&random, recipe.lattice ? 3 : 30);
        assert_int_equal(gp2p_instance_add_link(instance, from, to, cost, NULL), GP2P_OK);
    }
    return instance;
}

gp2p_status try_solve(const gp2p_instance *instance, const char *settings, gp2p_solution **solution,
                      gp2p_error *error) {
    gp2p_options *options = gp2p_solve_options_new();
    gp2p_status status = set_options(options, settings, error);
    *solution = NULL;
    if (!status)
        status = gp2p_solve(instance, options, NULL, solution, error);
    gp2p_options_free(options);
    return status;
}

gp2p_solution *solve_with(const gp2p_instance *instance, const char *settings) {
    gp2p_solution *solution = NULL;
    gp2p_error error = {""};
    if (try_solve(instance, settings, &solution, &error))
        fail_msg("solving with '%s' failed: %s", settings, error.message);
    return solution;
}
