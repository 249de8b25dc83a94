#include "solver/few_demands.h"

#include "bound/combinatorial.h"
#include "bound/kmst_bound.h"
#include "exact/exact_search.h"
#include "ptas/loop/outer_loop.h"

/* The exact search works on a run of its own, of which only the bound is kept. */
static bool bound_by_exact_search(Run *run, const Graph *graph, Budget *budget) {
    Run fork;
    bool ok = run_fork(&fork, run, *budget) && exact_search(&fork, graph, &fork.budget);
    budget_settle(budget, &fork.budget);
    if (ok)
        run_raise_bound(run, run_bound(&fork));
    run_free(&fork);
    return ok;
}

int64_t scheme_work(const Problem *problem) {
    double size = problem->site_count + 0.2 * problem->links.count + 30;
    return (int64_t)fmin(1e6 * size * (1 + 0.25 * problem_demand_count(problem)),
                         20.0 * WORK_PER_SECOND + 2e4 * size);
}

static gp2p_status solve_fpt(Run *run) {
    static const Variant variant = {.name = "fpt",
                                    .euclidean = true,
                                    .oracle = ORACLE_PORTAL,
                                    .query_bound = bound_kmst_query,
                                    .whole_bounds = {bound_without_layouts, bound_by_exact_search}};
    return outer_loop(run, &variant);
}

static gp2p_status solve_nets(Run *run) {
    static const Variant variant = {
        .name = "nets", .oracle = ORACLE_PRIMAL_DUAL, .whole_bounds = {bound_without_layouts}};
    return outer_loop(run, &variant);
}

const Algorithm algorithm_fpt = {
    "fpt",     "points with few demands: nets, partitions and the portal DP (Section 2.2)",
    0.01,      scheme_work,
    solve_fpt, FEATURE_GATHERING};

const Algorithm algorithm_nets = {
    "nets",     "any metric with few demands: Algorithm 1 with the (2 + E) k-MST oracle",
    0.2,        scheme_work,
    solve_nets, FEATURE_GATHERING};
