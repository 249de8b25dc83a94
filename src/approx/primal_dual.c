#include "approx/primal_dual.h"

#include "base/tolerance.h"
#include "geom/candidates.h"
#include "graph/minimal_forest.h"
#include "graph/moat_pricing.h"
#include "graph/simple_bounds.h"

enum {
    NEIGHBOURS = 8
};

/* Pricing goes on while overlaps take more than this share of the dual. */
#define TOLERATED_OVERLAP 1e-3

/* Grows, prunes and prices once. Keeps the best layout and the best bound of all rounds. */
static bool run_round(PricedMoats *priced, const int64_t *charge, Budget *budget,
                      BalancedForest *result) {
    Moats *moats = &priced->moats;
    LinkList layout = {0};
    bool ok = moats_grow(moats, &(MoatRule){.charge = charge}, budget) &&
              priced_moats_price(priced, budget);
    if (ok && moats->finished)
        ok = moats_prune_balanced(moats, charge, &layout);
    else if (ok)
        ok = links_copy(&layout, &moats->graph->links) &&
             links_make_minimal(&layout, charge, moats->graph->site_count);
    if (result->rounds++ == 0 || links_cost(&layout) < links_cost(&result->layout))
        SWAP(LinkList, result->layout, layout);
    result->bound = fmax(result->bound, priced_moats_bound(priced));
    result->certified =
        links_cost(&result->layout) <= 2 * result->bound * (1 + OPTIMALITY_TOLERANCE);
    VEC_FREE(&layout);
    return ok;
}

bool balanced_forest(const Problem *problem, const Graph *graph, const int64_t *charge,
                     Budget *budget, BalancedForest *result) {
    PricedMoats priced;
    bool ok =
        priced_moats_init(&priced, problem, graph) && run_round(&priced, charge, budget, result);
    while (ok && priced.missing.count > 0 && !budget_exhausted(budget) &&
           !(result->certified && priced.overlap <= TOLERATED_OVERLAP * priced.moats.dual)) {
        ok = priced_moats_extend(&priced) && run_round(&priced, charge, budget, result);
        result->priced_links = priced.extended.links.count - graph->links.count;
    }
    priced_moats_free(&priced);
    return ok;
}

static gp2p_status solve(Run *run) {
    const Problem *problem = run->problem;
    if (problem_total_charge(problem) != 0)
        return FAIL(run->error, GP2P_ERROR_USAGE,
                    "primal-dual needs a total charge of zero, and here supply exceeds demand; "
                    "--algorithm embedding extends it to a surplus, and --algorithm auto applies "
                    "to every instance");
    Graph graph;
    BalancedForest result = {0};
    bool ok = candidate_graph(&graph, problem, NEIGHBOURS, (int)run->options->threads) &&
              balanced_forest(problem, &graph, problem->charge, &run->budget, &result) &&
              run_offer(run, &result.layout);
    if (ok) {
        run_raise_bound(run, fmax(result.bound, entry_bound(problem, &graph)));
        run_set_stat(run, "dual", result.bound);
        run_set_stat(run, "rounds", result.rounds);
        run_set_stat(run, "priced_links", result.priced_links);
        run_set_stat(run, "work", (double)run->budget.work);
        if (!result.certified)
            run_note(run, "The moats were stopped before they proved the factor 2. If they had not "
                          "met yet, the layout is a pruned minimum spanning tree.");
    }
    VEC_FREE(&result.layout);
    graph_free(&graph);
    return ok ? GP2P_OK : GP2P_ERROR_MEMORY;
}

const Algorithm algorithm_primal_dual = {
    .name = "primal-dual",
    .summary = "Goemans and Williamson's factor 2, where supply equals demand",
    .solve = solve};
