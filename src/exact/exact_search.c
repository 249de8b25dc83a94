#include "exact/exact_search.h"

#include "exact/branch_and_cut.h"
#include "exact/dynamic.h"
#include "exact/kernel_tests.h"

enum {
    MOST_LINKS = 2000000,
    BYTES_PER_LINK = 200,
    /* Work, for each link or pair: */
    LISTING_WORK = 50,
    GEODESIC_WORK = 150,
    REDUCING_WORK = 2000,
    /* The first LP takes about this much work times the square of the number of sites. */
    POINT_LP_WORK = 1000,
    GRAPH_LP_WORK = 100
};

/* A dynamic program this short runs at once, and one this long never. */
#define SHORT_WORK (WORK_PER_SECOND / 50)
#define LONG_WORK (WORK_PER_SECOND * 3600.0)

bool exact_fits(const Problem *problem, size_t memory_limit) {
    int64_t links = kernel_size(problem);
    return links <= MOST_LINKS && (size_t)links * BYTES_PER_LINK <= memory_limit;
}

static int64_t listing_work(const Problem *problem) {
    return kernel_size(problem) * (LISTING_WORK + (problem->lon_lat ? GEODESIC_WORK : 0));
}

static bool lp_is_affordable(const Problem *problem, double sites, const Budget *budget) {
    return (problem_is_graph(problem) ? GRAPH_LP_WORK : POINT_LP_WORK) * sites * sites <=
           budget_work_left(budget);
}

static bool is_over(const Kernel *kernel, Budget *budget) {
    return run_is_proved(kernel->run) || budget_exhausted(budget);
}

/* The dynamic program's work is known beforehand. Branch and cut is often much faster, so it gets
 * a part of that first. */
static bool solve_by_subsets(Kernel *kernel, Budget *budget, int64_t work) {
    Budget trial = budget_slice(
        budget, (int64_t)fmin((double)work / 2, budget_work_left(budget) - (double)work));
    bool ok = work <= SHORT_WORK || branch_and_cut(kernel, &trial, &(CutPlan){0});
    budget_settle(budget, &trial);
    return ok && (is_over(kernel, budget) || dynamic_solve(kernel, budget));
}

/* Picks the method for a reduced kernel. */
static bool solve_kernel(Kernel *kernel, Budget *budget, ExactMode mode, CutPlan *plan) {
    if (kernel->minor.stranded) {
        kernel_raise_bound(kernel, INFINITY);
        return true;
    }
    if (mode < EXACT_CUTS_ONLY || kernel->minor.site_count == 0) {

        int64_t work = dynamic_work(kernel, budget->memory_limit);
        if ((double)work < fmin(budget_work_left(budget), LONG_WORK))
            return solve_by_subsets(kernel, budget, work);
    }
    if (plan->may_quit &&
        !lp_is_affordable(kernel->run->problem,
                          MIN(kernel->minor.site_count, kernel->run->problem->first_pendant),
                          budget))
        return true;
    plan->may_shrink = mode != EXACT_LP_ONLY && (steiner_root(kernel) >= 0 ||
                                                 problem_has_ample_supplies(kernel->run->problem));
    return branch_and_cut(kernel, budget, plan);
}

bool exact_prove(Run *run, Budget *budget, ExactMode mode) {
    if (run_is_proved(run) || budget_exhausted(budget) ||
        (double)listing_work(run->problem) > budget_work_left(budget))
        return true;
    budget_spend(budget, listing_work(run->problem));
    bool may_quit = mode == EXACT_MAY_QUIT;
    /* Only the LP knows of a limit on waivers. */
    mode = run->problem->limits_waivers ? EXACT_LP_ONLY : mode;
    Kernel kernel;
    bool ok = kernel_init(&kernel, run), again = true;
    while (ok && again) {
        CutPlan plan = {.may_quit = may_quit};
        ok = mode == EXACT_LP_ONLY || reduce_kernel(&kernel, budget);
        run_set_stat(run, "exact_kernel_sites", kernel.minor.site_count);
        run_set_stat(run, "exact_kernel_links", kernel.minor.links.count);
        ok = ok && (is_over(&kernel, budget) || solve_kernel(&kernel, budget, mode, &plan));
        again = plan.shrank;
    }
    kernel_free(&kernel);
    return ok;
}

/* Whether, on points, only reductions or a dynamic program are needed: they come before any LP. */
static bool has_few_charges(const Problem *problem) {
    return problem_has_ample_supplies(problem) ||
           problem->site_count - problem_junction_count(problem) <= 10;
}

bool exact_may_help(const Problem *problem, const Graph *graph, const Budget *budget) {
    bool reducible = problem_is_graph(problem) || has_few_charges(problem);
    double work = (double)listing_work(problem) + (double)REDUCING_WORK * graph->links.count;
    return exact_fits(problem, budget->memory_limit) && work <= budget_work_left(budget) &&
           (reducible || lp_is_affordable(problem, problem->first_pendant, budget));
}

bool exact_search(Run *run, const Graph *graph, Budget *budget) {
    return !exact_may_help(run->problem, graph, budget) || exact_prove(run, budget, EXACT_MAY_QUIT);
}
