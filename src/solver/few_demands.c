#include "solver/few_demands.h"

#include "ptas/loop/outer_loop.h"

#define SCHEME_SHARE 0.7
/* A try that fails leaves the search little. Against the clock, the machine may be this much slower
 * than WORK_PER_SECOND. */
#define TIMED_MARGIN 2
/* Up to here, the DP over subsets is quicker. */
#define FEW_SITES 18

int64_t scheme_work(const Problem *problem) {
    double size = problem->site_count + 0.2 * problem->links.count + 30;
    return (int64_t)fmin(1e6 * size * (1 + 0.25 * problem_demand_count(problem)),
                         20.0 * WORK_PER_SECOND + 2e4 * size);
}

static gp2p_status solve_fpt(Run *run) {
    static const Variant variant = {
        .name = "fpt", .euclidean = true, .oracle = ORACLE_PORTAL, .bounds_whole = true};
    return outer_loop(run, &variant);
}

/* About the work of a proof, where a few demands gather many supplies; elsewhere infinity. Fitted
 * to 40 to 5,000 uniform sites with up to 6 demands. */
static double work_of_proof(const Problem *problem) {
    double sites = problem->site_count, demands = problem_demand_count(problem);
    double supplies = sites - demands - problem_junction_count(problem);
    if (problem_is_graph(problem) || problem->obstacles ||
        problem->first_pendant < problem->site_count || demands > MOST_DEMANDS ||
        supplies <= 2 * demands || sites <= FEW_SITES)
        return INFINITY;
    return 2e4 * pow(2.2, demands) * sites * (1 + sites / 1000);
}

bool try_scheme(Run *run) {
    Budget share = budget_share(&run->budget, SCHEME_SHARE);
    double margin = budget_is_timed(&share) ? TIMED_MARGIN : 1;
    if (margin * work_of_proof(run->problem) > budget_work_left(&share) || budget_exhausted(&share))
        return true;
    RunOptions options = *run->options;
    options.scheme = &(SchemeOptions){.oracle = -1, .crossings = -1, .states = -1, .shifts = -1};
    Run fork;
    bool ok = run_fork(&fork, run, share);
    fork.options = &options;
    fork.observer = run->preview;
    fork.observer_context = run->observer_context;
    ok = ok && solve_fpt(&fork) == GP2P_OK;
    /* What the scheme could not prove, the other methods may. */
    report_drop_notes(&fork.report);
    ok = ok && run_join(run, &fork);
    run_free(&fork);
    return ok;
}

static gp2p_status solve_nets(Run *run) {
    static const Variant variant = {
        .name = "nets", .oracle = ORACLE_PRIMAL_DUAL, .bounds_whole = true};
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
