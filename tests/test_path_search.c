#include "support/testing.h"

#include "base/union_find.h"
#include "geom/candidates.h"
#include "graph/shortest_paths.h"
#include "graph/tree_dp.h"
#include "search/paths/cover.h"
#include "search/paths/moves.h"
#include "search/paths/path_minor.h"
#include "search/paths/path_search.h"
#include "search/paths/pool.h"

typedef enum {
    STEINER_TREE,
    STEINER_FOREST,
    ANY_CHARGES,
    KINDS
} Kind;

typedef struct {
    gp2p_instance *instance;
    Problem problem;
    Graph graph;
    PathNetwork network;
    Random random;
    Budget budget;
    Searcher searcher;
} Case;

/* Charges on the first third of some sites, with a total of at least zero. */
static int64_t next_charge(Kind kind, int site, int count, int64_t total, Random *random) {
    int last = MAX(1, count / 3);
    if (site >= last)
        return site > last ? 0 : MAX(0, -total) + (kind == ANY_CHARGES ? 2 : 0);
    if (kind == STEINER_FOREST)
        return site % 2 ? -total : -(INT64_C(1) << (site / 2 % 40));
    return kind == STEINER_TREE ? -1 : random_below(random, 19) - 9;
}

/* Adds a connected part with free, parallel and tied links among others. */
static void add_part(Case *c, Kind kind, int first, int count, int most_cost) {
    int64_t total = 0;
    for (int site = 0; site < count; site++) {
        int64_t charge = next_charge(kind, site, count, total, &c->random);
        total += charge;
        assert_int_equal(
            gp2p_instance_add_site(c->instance, NULL, NULL, MAX(charge, 0), MAX(-charge, 0), NULL),
            GP2P_OK);
    }
    for (int i = 1, links = count + random_below(&c->random, 2 * count); i < links; i++) {
        int from = i < count ? i : random_below(&c->random, count);
        int to = random_below(&c->random, MIN(i, count));
        assert_int_equal(gp2p_instance_add_link(c->instance, first + count - 1 - from,
                                                first + count - 1 - to,
                                                random_below(&c->random, most_cost), NULL),
                         GP2P_OK);
    }
}

static void prepare(Case *c) {
    c->budget = budget_unlimited();
    assert_true(problem_from_instance(&c->problem, c->instance));
    assert_true(candidate_graph(&c->graph, &c->problem, 10, 1));
    assert_true(path_network_init(&c->network, &c->graph, c->problem.charge));
    assert_true(searcher_init(&c->searcher, &c->network, &c->random, &c->budget));
}

static void open_case(Case *c, Kind kind, int sites, int parts, int most_cost, int seed) {
    *c = (Case){.random = random_new(seed, 1)};
    assert_int_equal(gp2p_instance_new(GP2P_METRIC_GRAPH, 0, &c->instance, NULL), GP2P_OK);
    for (int part = 0; part < parts; part++)
        add_part(c, kind, part * (sites / parts), sites / parts, most_cost);
    prepare(c);
}

static void close_case(Case *c) {
    searcher_free(&c->searcher);
    path_network_free(&c->network);
    graph_free(&c->graph);
    problem_free(&c->problem);
    gp2p_instance_free(c->instance);
}

static void assert_feasible(const Case *c, const PathLayout *layout) {
    LinkList links = {0};
    for (int i = 0; i < layout->links.count; i++)
        assert_true(VEC_PUSH(&links, c->graph.links.at[layout->links.at[i]]));
    assert_true(is_feasible_forest(c->instance, &links));
    assert_close(links_cost(&links), layout->cost);
    VEC_FREE(&links);
}

/* A poor layout, which leaves the moves much to do. */
static PathLayout rough_layout(Case *c, Construction kind) {
    PathLayout layout = {0};
    for (int i = 0; i < c->graph.links.count; i++)
        c->searcher.costs[i] = random_real(&c->random);
    assert_true(searcher_complete(&c->searcher, &layout, kind));
    assert_feasible(c, &layout);
    return layout;
}

/* Runs the whole search from the pruned spanning forest, and returns the cost. */
static double search(Case *c, int64_t work) {
    RunOptions options = {.threads = 1};
    LinkList start = {0};
    Run run;
    c->budget = budget_unlimited();
    c->budget.work_limit = work;
    run_init(&run, &c->problem, &options, c->budget);
    assert_true(links_copy(&start, &c->graph.links));
    assert_true(tree_dp_prune(&start, c->problem.charge, c->problem.site_count, 4));
    assert_true(run_offer(&run, &start));
    assert_true(path_search(&run, &c->graph, &c->budget, 0));
    assert_true(is_feasible_forest(c->instance, &run.best));
    double cost = run.cost;
    VEC_FREE(&start);
    run_free(&run);
    return cost;
}

static void finds_the_optimum_of_small_graphs(void **state) {
    (void)state;
    for (int seed = 0; seed < 120; seed++) {
        Case c;
        open_case(&c, seed % KINDS, 11, seed % 5 ? 1 : 2, seed % 2 ? 4 : 30, seed);
        double cost = search(&c, 150000), optimum = brute_force_optimum(c.instance);
        assert_close(cost, optimum);
        close_case(&c);
    }
}

static void finds_the_optimum_of_dense_charges_and_points(void **state) {
    (void)state;
    for (int seed = 0; seed < 24; seed++) {
        Recipe recipe = {.sites = 8, .dimension = seed % 3, .balanced = seed % 4 == 0};
        recipe.lattice = seed % 5 == 0;
        Case c = {.instance = random_instance(recipe, seed)};
        prepare(&c);
        double cost = search(&c, 2000000), optimum = brute_force_optimum(c.instance);
        assert_close(cost, optimum);
        close_case(&c);
    }
}

static double optimum_of(const PathNetwork *network) {
    if (network->graph->site_count == 0)
        return 0;
    gp2p_instance *instance = NULL;
    assert_int_equal(gp2p_instance_new(GP2P_METRIC_GRAPH, 0, &instance, NULL), GP2P_OK);
    for (int site = 0; site < network->graph->site_count; site++) {
        int64_t charge = network->charge[site];
        assert_int_equal(
            gp2p_instance_add_site(instance, NULL, NULL, MAX(charge, 0), MAX(-charge, 0), NULL),
            GP2P_OK);
    }
    for (int i = 0; i < network->graph->links.count; i++) {
        Link link = network->graph->links.at[i];
        assert_int_equal(gp2p_instance_add_link(instance, link.u, link.v, link.cost, NULL),
                         GP2P_OK);
    }
    double optimum = brute_force_optimum(instance);
    gp2p_instance_free(instance);
    return optimum;
}

static void reductions_keep_the_optimum(void **state) {
    (void)state;
    int before = 0, after = 0;
    for (int seed = 0; seed < 300; seed++) {
        Case c;
        open_case(&c, seed % KINDS, 10, seed % 7 ? 1 : 2, seed % 2 ? 4 : 30, seed);

        PathMinor minor;
        assert_true(path_minor_build(&minor, &c.network, NULL, &c.budget));
        IntVec lifted = {0};
        double bought = 0;
        assert_true(minor_lift(&minor.minor, NULL, 0, &lifted));
        for (int i = 0; i < lifted.count; i++)
            bought += c.graph.links.at[lifted.at[i]].cost;
        VEC_FREE(&lifted);
        assert_close(bought + optimum_of(&minor.network), brute_force_optimum(c.instance));
        before += c.graph.links.count;
        after += minor.graph.links.count;
        path_minor_free(&minor);
        close_case(&c);
    }
    assert_true(after < before / 2);
}

typedef enum {
    REPLACE,
    INSERT,
    MOVE,
    PASS_KINDS
} PassKind;

/* Makes one pass, and returns its number of moves. */
static int checked_pass(Case *c, PathLayout *layout, PassKind kind) {
    Searcher *searcher = &c->searcher;
    double before = layout->cost;
    int moves = 0;
    assert_true(voronoi_update(&searcher->voronoi, &c->budget));
    if (kind == INSERT)
        assert_true(
            insert_junctions(&searcher->voronoi, &layout->links, &moves, &c->random, &c->budget));
    else
        assert_true((kind == MOVE ? move_junctions : replace_key_paths)(
            &searcher->forest, &searcher->voronoi, &layout->links, &moves, &c->budget));
    assert_true(searcher_prune(searcher, layout));
    assert_feasible(c, layout);
    assert_at_most(layout->cost, before - moves); /* costs are whole */
    return moves;
}

static void many_moves_in_one_pass_stay_feasible_and_all_gain(void **state) {
    (void)state;
    int most[PASS_KINDS] = {0};
    for (int seed = 0; seed < 240; seed++) {
        Case c;
        open_case(&c, seed % KINDS, 150, seed % 7 ? 1 : 3, seed % 4 ? 30 : 4, seed);
        PathLayout layout = rough_layout(&c, seed % 2 ? CONSTRUCT_GROW : CONSTRUCT_MATCH);
        for (int pass = 0; pass < 4; pass++) {
            PassKind kind = (pass + seed / 6) % PASS_KINDS;
            int moves = checked_pass(&c, &layout, kind);
            most[kind] = MAX(most[kind], moves);
        }
        layout_free(&layout);
        close_case(&c);
    }
    assert_true(most[REPLACE] >= 10 && most[INSERT] >= 5 && most[MOVE] >= 3);
}

/* Whether a link is on the key path above a key node, or with `around` on one below it. */
static bool is_removed(const Rooted *forest, int node, int key, bool around) {
    return forest->nodes[node].key == key || (around && rooted_key_above(forest, node) == key);
}

/* What a move gains if Prim's algorithm joins the pieces, by a full search from each in turn. */
static double gain_by_prim(Case *c, int key, bool around) {
    const Rooted *forest = &c->searcher.forest;
    Arena arena = {0};
    int *sets = sets_new(&arena, forest->count);
    bool *gone = ARENA_NEW(&arena, bool, forest->count);
    double gain = 0;
    for (int i = 1; i < forest->count; i++) {
        gone[i] = is_removed(forest, i, key, around) &&
                  (!rooted_is_key(forest, i) || (around && i == key));
        if (is_removed(forest, i, key, around))
            gain += c->graph.links.at[forest->nodes[i].link].cost;
        else
            sets_join(sets, i, forest->nodes[i].parent);
    }
    Paths paths;
    assert_true(paths_init(&paths, &c->graph));
    for (int nearest = 0; nearest >= 0;) {
        sets_join(sets, 0, nearest);
        for (int i = 0; i < forest->count; i++)
            if (sets_find(sets, i) == sets_find(sets, 0))
                paths_add_source(&paths, forest->nodes[i].site, 0);
        assert_true(paths_run(&paths, INFINITY));
        double least = INFINITY;
        nearest = -1;
        for (int i = 0; i < forest->count; i++)
            if (!gone[i] && sets_find(sets, i) != sets_find(sets, 0) &&
                paths.distance[forest->nodes[i].site] < least)
                least = paths.distance[forest->nodes[nearest = i].site];
        gain -= nearest >= 0 ? least : 0;
    }
    paths_free(&paths);
    arena_free(&arena);
    return gain;
}

static void descent_leaves_no_key_path_or_junction_to_replace(void **state) {
    (void)state;
    int junctions = 0;
    for (int seed = 0; seed < 100; seed++) {
        Case c;
        open_case(&c, STEINER_TREE, 90, 1, seed % 4 ? 100 : 5, seed);
        PathLayout layout = rough_layout(&c, CONSTRUCT_GROW);
        assert_true(searcher_descend(&c.searcher, &layout));
        const Rooted *forest = &c.searcher.forest;
        for (int key = 1; key < forest->count; key++) {
            if (!rooted_is_key(forest, key))
                continue;
            assert_at_most(gain_by_prim(&c, key, false), 0);
            if (c.problem.charge[forest->nodes[key].site] == 0) {
                assert_at_most(gain_by_prim(&c, key, true), 0);
                junctions++;
            }
        }
        layout_free(&layout);
        close_case(&c);
    }
    assert_true(junctions > 100);
}

static void recombination_beats_both_parents(void **state) {
    (void)state;
    int better = 0;
    for (int seed = 0; seed < 12; seed++) {
        Case c;
        open_case(&c, seed % KINDS, 90, 1, 30, seed);
        PathLayout child = rough_layout(&c, CONSTRUCT_GROW),
                   mate = rough_layout(&c, CONSTRUCT_MATCH);
        double parents = fmin(child.cost, mate.cost);
        assert_true(recombine(&c.searcher, &child, &mate));
        assert_feasible(&c, &child);
        assert_at_most(child.cost, parents);
        better += child.cost < parents;
        layout_free(&child);
        layout_free(&mate);
        close_case(&c);
    }
    assert_true(better >= 10);
}

static void large_searches_repeat_and_keep_their_budget(void **state) {
    (void)state;
    for (Kind kind = 0; kind < KINDS; kind++) {
        Case c;
        open_case(&c, kind, 3000, 2, 1000, 7);
        double cost = INFINITY;
        for (int64_t work = 5; work <= 5000000; work *= 10) {
            cost = search(&c, work);
            assert_in_range(c.budget.work, work, work + 20 * network_size(&c.network));
        }
        assert_true(search(&c, 5000000) == cost);
        assert_true(cost < search(&c, 0));
        close_case(&c);
    }
}

enum {
    TERMINALS = 81,
    HUB_DEGREE = 9,
    PLANTED_HUBS = (TERMINALS - 1) / (HUB_DEGREE - 1),
    HUBS = 100
};

/* Each junction has unit links to some terminals, and so joins at most HUB_DEGREE pieces. The last
 * few make a chain that does so every time, and is optimal. */
static void open_planted_cover(Case *c, int seed) {
    *c = (Case){.random = random_new(seed, 1)};
    assert_int_equal(gp2p_instance_new(GP2P_METRIC_GRAPH, 0, &c->instance, NULL), GP2P_OK);
    for (int site = 0; site < TERMINALS + HUBS; site++)
        assert_int_equal(gp2p_instance_add_site(c->instance, NULL, NULL, site ? 0 : TERMINALS - 1,
                                                site > 0 && site < TERMINALS, NULL),
                         GP2P_OK);
    for (int hub = 0; hub < HUBS; hub++)
        for (int i = 0, planted = hub - (HUBS - PLANTED_HUBS); i < HUB_DEGREE; i++) {
            int terminal =
                planted >= 0 ? planted * (HUB_DEGREE - 1) + i : random_below(&c->random, TERMINALS);
            assert_int_equal(
                gp2p_instance_add_link(c->instance, terminal, TERMINALS + hub, 1, NULL), GP2P_OK);
        }
    prepare(c);
}

static void a_set_cover_leads_to_the_planted_hubs(void **state) {
    (void)state;
    for (int seed = 0; seed < 4; seed++) {
        Case c;
        PathLayout layout = {0};
        open_planted_cover(&c, seed);
        assert_true(cover_may_help(&c.network));
        assert_true(searcher_mend(&c.searcher, &layout) && searcher_descend(&c.searcher, &layout));
        assert_true(layout.cost > PLANTED_HUBS * HUB_DEGREE);
        layout.links.count = 0;
        assert_true(cover_set_costs(&c.searcher, 5000000));
        assert_true(searcher_complete(&c.searcher, &layout, CONSTRUCT_GROW));
        assert_feasible(&c, &layout);
        assert_int_equal((int)layout.cost, PLANTED_HUBS * HUB_DEGREE);
        layout_free(&layout);
        close_case(&c);
        open_case(&c, STEINER_TREE, 300, 1, 10, seed);
        assert_false(cover_may_help(&c.network));
        close_case(&c);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_the_optimum_of_small_graphs),
        cmocka_unit_test(finds_the_optimum_of_dense_charges_and_points),
        cmocka_unit_test(reductions_keep_the_optimum),
        cmocka_unit_test(many_moves_in_one_pass_stay_feasible_and_all_gain),
        cmocka_unit_test(descent_leaves_no_key_path_or_junction_to_replace),
        cmocka_unit_test(recombination_beats_both_parents),
        cmocka_unit_test(a_set_cover_leads_to_the_planted_hubs),
        cmocka_unit_test(large_searches_repeat_and_keep_their_budget),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
