/* Certificates against known optima: those of solves, and changed ones that try to prove more.
 * GP2P_CERTIFICATE_TRIALS asks for more instances. */
#include "support/small_problems.h"

#include "base/random.h"
#include "core/certificate_data.h"
#include "support/workbench.h"

/* Chains, dead ends, loops and parts without a demand, as presolve removes them. */
static gp2p_instance *sparse_graph(int seed) {
    Random random = random_new(seed, 5);
    gp2p_instance *instance = NULL;
    int count = 8 + random_below(&random, 5), joined = count - random_below(&random, 3);
    int64_t charges[12] = {0}, total = 0;
    assert_int_equal(gp2p_instance_new(GP2P_METRIC_GRAPH, 0, &instance, NULL), GP2P_OK);
    for (int site = 0; site < count; site++) {
        charges[site] = random_below(&random, 2) ? 0 : random_below(&random, 5) - 2;
        charges[site] = site < joined ? charges[site] : llabs(charges[site]);
        total += site < joined ? charges[site] : 0;
    }
    charges[random_below(&random, joined)] -= MIN(total, 0);
    for (int site = 0; site < count; site++)
        assert_int_equal(gp2p_instance_add_site(instance, NULL, NULL, MAX(charges[site], 0),
                                                MAX(-charges[site], 0), NULL),
                         GP2P_OK);
    for (int i = 1; i < joined + 1 + seed % 4; i++) {
        int from = i < joined ? i : random_below(&random, joined);
        int to =
            i < joined ? i - 1 - random_below(&random, MIN(i, 2)) : random_below(&random, joined);
        assert_int_equal(gp2p_instance_add_link(instance, from, to,
                                                random_below(&random, 12) / (seed % 2 ? 1 : 7.0),
                                                NULL),
                         GP2P_OK);
    }
    return instance;
}

static void presolve_is_undone(void **state) {
    (void)state;
    int trials = trial_count("GP2P_CERTIFICATE_TRIALS", 150), tight = 0,
        kinds[LINE_KIND_COUNT] = {0};
    for (int seed = 0; seed < trials; seed++) {
        gp2p_instance *instance = sparse_graph(seed);
        gp2p_solution *solution = solve_with(instance, "certify threads=1");
        double optimum = brute_force_optimum(instance),
               bound = gp2p_solution_certified_bound(solution);
        assert_true(bound <= optimum * (1 + 1e-14));
        tight += bound >= optimum * (1 - 1e-3);
        const gp2p_certificate *certificate = gp2p_solution_certificate(solution);
        for (int i = 0; i < certificate->lines.count; i++)
            kinds[certificate->lines.at[i].kind]++;
        gp2p_solution_free(solution);
        gp2p_instance_free(instance);
    }
    assert_true(tight > 0.9 * trials && kinds[LINE_BLEND] > 10 && kinds[LINE_IDLE] > 10);
}

static gp2p_certificate *copy_of(const gp2p_certificate *certificate) {
    gp2p_certificate *copy = calloc(1, sizeof *copy);
    assert_true(copy && VEC_COPY(&copy->lines, &certificate->lines) &&
                VEC_COPY(&copy->items, &certificate->items));
    return copy;
}

static int random_item(Random *random, LineKind kind, int place, int vertices) {
    if (kind == LINE_PARTS)
        return random_below(random, 1 << MIN(place, 20));
    return kind == LINE_SET && random_below(random, 4) == 0 ? -1 - random_below(random, 3)
                                                            : random_below(random, vertices);
}

static void insert_line(gp2p_certificate *certificate, Random *random, int vertices,
                        int64_t value) {
    LineKind kind = (LineKind)(LINE_WAIVERS + random_below(random, LINE_KIND_COUNT - LINE_WAIVERS));
    const LineSyntax *syntax = &line_syntax[kind];
    int count = syntax->least_items + random_below(random, 3);
    CertificateLine line = {kind, 0, certificate->items.count, MIN(count, syntax->most_items),
                            kind == LINE_BLEND ? (int64_t)(random_bits(random) >> 4) : value};
    for (int i = 0; i < line.count; i++)
        assert_true(VEC_PUSH(&certificate->items, random_item(random, kind, i, vertices)));
    int place = kind < LINE_LAYER ? 2 : 2 + random_below(random, certificate->lines.count - 1);
    assert_true(VEC_PUSH(&certificate->lines, line));
    for (int i = certificate->lines.count - 1; i > place; i--)
        SWAP(CertificateLine, certificate->lines.at[i], certificate->lines.at[i - 1]);
}

static void mutate(gp2p_certificate *certificate, Random *random, int vertices, double optimum) {
    CertificateLine *line = &certificate->lines.at[random_below(random, certificate->lines.count)];
    int *exponent = &certificate->items.at[certificate->lines.at[1].first];
    int64_t step = (int64_t)fmin(ldexp(optimum * pow(random_real(random), 3), -*exponent), 1e18);
    int place = random_below(random, MAX(line->count, 1)), change = random_below(random, 8);
    if (line->kind == LINE_UNIT && change == 0)
        *exponent += 1 - 2 * random_below(random, 2);
    else if (line->kind <= LINE_UNIT || change < 3)
        insert_line(certificate, random, vertices, random_below(random, 3) ? step : 0);
    else if (change < 6)
        line->value += change == 3 ? -MIN(step, line->value) : step;
    else if (change == 6 && line->count > 0)
        certificate->items.at[line->first + place] =
            random_item(random, line->kind, place, vertices);
    else
        line->count -= line->count > 0;
}

/* Keeps the changes that do not lower the bound, and so climbs. Returns how many were accepted. */
static int attack(const gp2p_instance *instance, const gp2p_solution *solution, Random *random) {
    int vertices =
        gp2p_instance_site_count(instance) * (gp2p_instance_has_choices(instance) ? 3 : 1);
    double optimum = gp2p_solution_cost(solution), best = gp2p_solution_certified_bound(solution);
    gp2p_certificate *kept = copy_of(gp2p_solution_certificate(solution));
    int accepted = 0;
    for (int round = 0; round < 300; round++) {
        gp2p_certificate *changed = copy_of(kept);
        for (int i = random_below(random, 2); i >= 0; i--)
            mutate(changed, random, vertices, optimum);
        double bound = -1;
        gp2p_status status = gp2p_certificate_check(instance, changed, &bound, NULL);
        assert_true(status == GP2P_OK || (status == GP2P_ERROR_INPUT && bound == 0));
        if (!(bound <= optimum * (1 + 1e-14)))
            fail_msg("a changed certificate proves %.17g, and the optimum is %.17g", bound,
                     optimum);
        accepted += !status;
        if (!status && bound >= best) {
            best = bound;
            SWAP(gp2p_certificate *, kept, changed);
        }
        gp2p_certificate_free(changed);
    }
    gp2p_certificate_free(kept);
    return accepted;
}

static gp2p_instance *any_instance(int seed) {
    static const char *const families[] = {"facilities", "offgrid", "coverage", "planning"};
    if (seed % 3 == 0)
        return sparse_graph(seed);
    if (seed % 3 == 1)
        return generate_with("family=%s sites=6 seed=%d space=%s", families[seed % 4], seed,
                             seed % 5 ? "uniform" : "tree");
    Problem problem;
    random_problem(&problem, seed);
    gp2p_instance *instance = problem_as_instance(&problem);
    problem_free(&problem);
    return instance;
}

static void no_change_proves_too_much(void **state) {
    (void)state;
    int trials = trial_count("GP2P_CERTIFICATE_TRIALS", 90), accepted = 0;
    for (int seed = 0; seed < trials; seed++) {
        Random random = random_new(seed, 6);
        gp2p_instance *instance = any_instance(seed);
        gp2p_solution *solution = solve_with(instance, "algorithm=exact certify threads=1");
        assert_int_equal(gp2p_solution_outcome(solution), GP2P_OUTCOME_OPTIMAL);
        accepted += attack(instance, solution, &random);
        gp2p_solution_free(solution);
        gp2p_instance_free(instance);
    }
    assert_true(accepted > 50 * trials);
}

/* A certificate stays valid in form when the points move. The boxes must then find every overload,
 * as a graph of all pairs does. */
static void boxes_miss_no_pair(void **state) {
    (void)state;
    static const char *const families[] = {"tight", "offgrid", "few-demands", "clustered"};
    static const gp2p_metric metrics[] = {GP2P_METRIC_EUCLIDEAN, GP2P_METRIC_GEODESIC,
                                          GP2P_METRIC_ROUNDED,   GP2P_METRIC_CEILING,
                                          GP2P_METRIC_ATT,       GP2P_METRIC_TSPLIB_GEO};
    for (int seed = 0; seed < 12; seed++) {
        Random random = random_new(seed, 7);
        gp2p_instance *base = generate_with("family=%s sites=90 seed=%d", families[seed % 4], seed);
        gp2p_instance *points[2] = {NULL};
        for (int moved = 0; moved < 2; moved++) {
            assert_int_equal(gp2p_instance_new(metrics[seed % 6], 2, &points[moved], NULL),
                             GP2P_OK);
            for (int site = 0; site < 90; site++) {
                const double *at = gp2p_instance_site_coordinates(base, site);
                double scale = seed % 6 % 4 == 1 ? 0.05 : 1;
                assert_int_equal(gp2p_instance_add_site(
                                     points[moved], NULL,
                                     (double[]){scale * (at[0] + 9 * moved * random_real(&random)),
                                                scale * at[1]},
                                     gp2p_instance_site_supply(base, site),
                                     gp2p_instance_site_demand(base, site), NULL),
                                 GP2P_OK);
            }
        }
        gp2p_solution *solution = solve_with(points[0], "certify effort=0.01");
        gp2p_certificate *certificate = copy_of(gp2p_solution_certificate(solution));
        Problem problem;
        assert_true(problem_from_instance(&problem, points[1]));
        gp2p_instance *graph = problem_as_graph(&problem);
        double by_boxes = 0, by_links = 0;
        assert_int_equal(gp2p_certificate_check(points[1], certificate, &by_boxes, NULL), GP2P_OK);
        certificate->items.at[1] = gp2p_instance_link_count(graph);
        assert_int_equal(gp2p_certificate_check(graph, certificate, &by_links, NULL), GP2P_OK);
        assert_close(by_boxes, by_links);
        assert_true(by_boxes > 0 && by_boxes < 0.999 * gp2p_solution_certified_bound(solution));
        gp2p_certificate_free(certificate);
        gp2p_solution_free(solution);
        problem_free(&problem);
        gp2p_instance *const instances[] = {base, points[0], points[1], graph};
        for (int i = 0; i < COUNT_OF(instances); i++)
            gp2p_instance_free(instances[i]);
    }
}

static void there_is_none_unless_asked_for(void **state) {
    (void)state;
    gp2p_instance *instance = sparse_graph(1);
    gp2p_solution *solution = solve_with(instance, "");
    const gp2p_certificate *none = gp2p_solution_certificate(solution);
    double bound = 1;
    assert_true(!none && isnan(gp2p_solution_certified_bound(solution)));
    assert_int_equal(gp2p_certificate_write(none, "-", NULL), GP2P_ERROR_USAGE);
    assert_int_equal(gp2p_certificate_check(instance, none, &bound, NULL), GP2P_ERROR_USAGE);
    gp2p_solution_free(solution);
    gp2p_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(presolve_is_undone), cmocka_unit_test(no_change_proves_too_much),
        cmocka_unit_test(boxes_miss_no_pair), cmocka_unit_test(there_is_none_unless_asked_for)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
