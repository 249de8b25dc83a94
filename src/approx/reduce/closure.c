/* The reductions that keep costs as they are: Lemma 18, and Observations 3 and 6. */
#include "approx/reduce/reduction.h"

#include "base/union_find.h"
#include "core/instance_data.h"
#include "core/solution_data.h"
#include "graph/shortest_paths.h"

/* A reduced link becomes the link between the sites that its ends stand for. */
static bool lift_directly(const gp2p_reduction *reduction, const gp2p_solution *solution,
                          LinkList *links) {
    for (int i = 0; i < solution->links.count; i++) {
        const SolutionLink *link = &solution->links.at[i];
        int u = reduction->origin.at[link->from], v = reduction->origin.at[link->to];
        if (u == v)
            continue;
        const Graph *graph = &reduction->graph;
        double cost = problem_is_metric(&reduction->problem)
                          ? problem_cost(&reduction->problem, u, v)
                          : graph->links.at[graph_find_link(graph, u, v)].cost;
        if (!VEC_PUSH(links, (Link){u, v, cost}))
            return false;
    }
    return true;
}

/* Or it becomes a shortest path between them. */
static bool lift_by_paths(const gp2p_reduction *reduction, const gp2p_solution *solution,
                          LinkList *links) {
    Paths paths;
    bool ok = paths_init(&paths, &reduction->graph);
    for (int i = 0; ok && i < solution->links.count; i++) {
        int goal = reduction->origin.at[solution->links.at[i].to];
        paths_reset(&paths);
        paths_add_source(&paths, reduction->origin.at[solution->links.at[i].from], 0);
        for (int site = paths_next(&paths); site >= 0 && site != goal; site = paths_next(&paths))
            paths_expand(&paths, site);
        ok = !paths.heap.failed && paths_append(&paths, goal, links);
    }
    paths_free(&paths);
    return ok;
}

/* The pairs that some path joins, among all sites or the charged ones. Negative without memory. */
static double count_pairs(const gp2p_reduction *reduction, bool charged_only) {
    const Problem *problem = &reduction->problem;
    Arena arena = {0};
    int *sets = sets_new(&arena, problem->site_count);
    int *seen = ARENA_NEW(&arena, int, problem->site_count);
    double pairs = arena.failed ? -1 : 0;
    for (int i = 0; !arena.failed && i < problem->links.count; i++)
        sets_join(sets, problem->links.at[i].u, problem->links.at[i].v);
    for (int site = 0; !arena.failed && site < problem->site_count; site++)
        if (!charged_only || problem->charge[site] != 0)
            pairs += seen[problem_is_graph(problem) ? sets_find(sets, site) : 0]++;
    arena_free(&arena);
    return pairs;
}

/* Links all reduced sites so far, at the cost of the shortest path between their originals. */
static gp2p_status add_closure(gp2p_reduction *reduction, gp2p_error *error) {
    const IntVec *origin = &reduction->origin;
    bool direct = problem_is_metric(&reduction->problem);
    Paths paths = {0};
    gp2p_status status = direct ? GP2P_OK : reduction_list_links(reduction, error);
    if (!status && !paths_init(&paths, &reduction->graph))
        status = FAIL_MEMORY(error);
    for (int u = 0; !status && u < origin->count; u++) {
        if (!direct) {
            paths_reset(&paths);
            paths_add_source(&paths, origin->at[u], 0);
            status = paths_run(&paths, INFINITY) ? GP2P_OK : FAIL_MEMORY(error);
        }
        for (int v = u + 1; !status && v < origin->count; v++) {
            double cost = direct ? problem_cost(&reduction->problem, origin->at[u], origin->at[v])
                                 : paths.distance[origin->at[v]];
            if (isfinite(cost))
                status = gp2p_instance_add_link(reduction->reduced, u, v, cost, error);
        }
    }
    paths_free(&paths);
    reduction->lift = direct ? lift_directly : lift_by_paths;
    return status;
}

/* Lemma 18: the complete graph, with the costs of shortest paths. */
gp2p_status reduce_to_metric(gp2p_reduction *reduction, gp2p_error *error) {
    const Problem *problem = &reduction->problem;
    double pairs = count_pairs(reduction, false);
    gp2p_status status = pairs < 0
                             ? FAIL_MEMORY(error)
                             : reduction_begin(reduction, true, problem->site_count, pairs, error);
    for (int site = 0; !status && site < problem->site_count; site++)
        status = reduction_add_copy(reduction, site, 1, problem->charge[site], error);
    if (status)
        return status;
    reduction->reduced->decimals = reduction->original->decimals;
    return add_closure(reduction, error);
}

/* Adds copies 2 to `count` of a reduced site, at its place or on links that cost nothing. */
static gp2p_status add_copies(gp2p_reduction *reduction, int first, int64_t count, int64_t charge,
                              gp2p_error *error) {
    gp2p_status status = GP2P_OK;
    for (int64_t copy = 2; !status && copy <= count; copy++) {
        status = reduction_add_copy(reduction, reduction->origin.at[first], copy, charge, error);
        if (!status && reduction->reduced->metric == GP2P_METRIC_GRAPH)
            status = reduction_attach(reduction, first, 0, error);
    }
    return status;
}

/* Observation 6: junctions go, which at most doubles the optimum, and a site of charge q becomes
 * |q| copies of charge +1 or -1. */
gp2p_status reduce_to_unit_charges(gp2p_reduction *reduction, gp2p_error *error) {
    const Problem *problem = &reduction->problem;
    bool as_graph = !problem_is_metric(problem);
    double sites = 0, pairs = count_pairs(reduction, true);
    int charged = 0;
    for (int site = 0; site < problem->site_count; site++) {
        sites += fabs((double)problem->charge[site]);
        charged += problem->charge[site] != 0;
    }
    if (pairs < 0)
        return FAIL_MEMORY(error);
    if (charged == 0)
        return FAIL(error, GP2P_ERROR_INPUT, "no site has a charge, so unit-charges leaves none");
    reduction->loss = charged < problem->site_count ? 2 : 1;
    reduction->scale = 1 / reduction->loss;
    reduction->lift = lift_directly;
    gp2p_status status =
        reduction_begin(reduction, as_graph, sites, as_graph ? pairs + sites - charged : 0, error);
    for (int site = 0; !status && site < problem->site_count; site++)
        if (problem->charge[site] != 0)
            status =
                reduction_add_copy(reduction, site, 1, problem->charge[site] > 0 ? 1 : -1, error);
    if (!status && as_graph)
        status = add_closure(reduction, error);
    for (int first = 0; !status && first < charged; first++) {
        int64_t charge = problem->charge[reduction->origin.at[first]];
        status = add_copies(reduction, first, llabs(charge), charge > 0 ? 1 : -1, error);
    }
    return status;
}

/* Observation 3, with the demands as the required nodes: a supply w becomes (n + 1) w copies, every
 * site but the demands counts 1, and demands grow by the factor n + 1. The junctions together count
 * for less than one former unit, so they make no set of sites feasible. */
gp2p_status reduce_to_unit_weights(gp2p_reduction *reduction, gp2p_error *error) {
    const Problem *problem = &reduction->problem;
    bool as_graph = !problem_is_metric(problem);
    int64_t factor = (int64_t)problem->site_count + 1;
    double copies = 0;
    for (int site = 0; site < problem->site_count; site++)
        copies += fmax(0, (double)factor * (double)problem->charge[site] - 1);
    reduction->lift = lift_directly;
    gp2p_status status = as_graph ? reduction_list_links(reduction, error) : GP2P_OK;
    const LinkList *links = &reduction->graph.links;
    if (!status)
        status = reduction_begin(reduction, as_graph, problem->site_count + copies,
                                 as_graph ? links->count + copies : 0, error);
    if (!status && reduction->original->total_demand > INT64_MAX / factor)
        return FAIL(error, GP2P_ERROR_INPUT, "unit-weights would overflow the demand's 64 bits");
    for (int site = 0; !status && site < problem->site_count; site++) {
        int64_t charge = problem->charge[site];
        status = reduction_add_copy(reduction, site, 1, charge < 0 ? factor * charge : 1, error);
    }
    for (int i = 0; !status && i < links->count; i++)
        status = gp2p_instance_add_link(reduction->reduced, links->at[i].u, links->at[i].v,
                                        links->at[i].cost, error);
    for (int site = 0; !status && site < problem->site_count; site++)
        status = add_copies(reduction, site, factor * problem->charge[site], 1, error);
    return status;
}
