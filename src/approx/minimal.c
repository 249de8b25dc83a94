#include "approx/minimal.h"

#include "core/rooted_forest.h"
#include "geom/candidates.h"
#include "graph/simple_bounds.h"

/* Cuts off, from the leaves up, each subtree whose charge its tree can spare. One pass is enough:
 * a link stays because the charge below it is negative or exceeds the tree's surplus, and later
 * cuts leave that charge as it is and only lower the surplus. */
bool links_make_minimal(LinkList *links, const int64_t *charge, int site_count) {
    Arena arena = {0};
    RootedForest forest;
    LinkList kept = {0};
    int *root = ARENA_NEW(&arena, int, site_count);
    int64_t *surplus = ARENA_NEW(&arena, int64_t, site_count);
    int64_t *below = ARENA_NEW(&arena, int64_t, site_count);
    bool ok = links_select_spanning_forest(links, site_count) &&
              forest_hang(&forest, links, site_count, -1, &arena);
    for (int i = site_count - 1; ok && i >= 0; i--) {
        int site = forest.order[i];
        root[site] = forest.parent[site] < 0 ? site : root[forest.parent[site]];
        surplus[root[site]] += charge[site];
    }
    for (int i = 0; ok && i < site_count; i++) {
        int site = forest.order[i];
        below[site] += charge[site];
        if (forest.parent[site] < 0)
            continue;
        if (below[site] >= 0 && below[site] <= surplus[root[site]]) {
            surplus[root[site]] -= below[site];
        } else {
            below[forest.parent[site]] += below[site];
            ok = VEC_PUSH(&kept, links->at[forest.via[site]]);
        }
    }
    if (ok)
        SWAP(LinkList, *links, kept);
    VEC_FREE(&kept);
    arena_free(&arena);
    return ok;
}

/* What keeps Theorem 15 from applying, or NULL. */
static const char *obstacle(const Problem *problem, const Graph *graph) {
    for (int site = 0; site < problem->site_count; site++)
        if (problem->charge[site] == 0 || llabs(problem->charge[site]) != llabs(problem->charge[0]))
            return "the charges differ in size";
    for (int i = 1; i < graph->links.count; i++)
        if (graph->links.at[i].cost != graph->links.at[0].cost)
            return "the links differ in cost";
    return NULL;
}

static gp2p_status solve(Run *run) {
    const Problem *problem = run->problem;
    Graph graph;
    LinkList layout = {0};
    bool ok = candidate_graph(&graph, problem, 2, (int)run->options->threads) &&
              links_copy(&layout, &graph.links) &&
              links_make_minimal(&layout, problem->charge, problem->site_count) &&
              run_offer(run, &layout);
    if (ok) {
        const char *why = obstacle(problem, &graph);
        run_raise_bound(run, entry_bound(problem, &graph));
        if (why)
            run_note(run,
                     "No link can be dropped, but the factor 2 needs unit costs and charges of +1 "
                     "and -1, and here %s. --algorithm auto applies to every instance.",
                     why);
    }
    VEC_FREE(&layout);
    graph_free(&graph);
    return ok ? GP2P_OK : GP2P_ERROR_MEMORY;
}

const Algorithm algorithm_minimal = {
    .name = "minimal",
    .summary = "a layout with no link to spare; factor 2 on unit costs with charges of +1 and -1",
    .solve = solve};
