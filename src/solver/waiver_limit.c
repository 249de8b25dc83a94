#include "solver/waiver_limit.h"

#include "base/sum.h"
#include "exact/exact_search.h"
#include "graph/tree_dp.h"
#include "search/waiver_search.h"
#include "solver/coverage.h"

enum {
    BISECTIONS = 14,
    PRUNING_LIST_LIMIT = 16,
    FEW_SITES = 60 /* up to here the exact search gets most of the budget */
};

/* Each round's share of the budget that is left: short ones find the price, and a long one uses it.
 */
static const double round_shares[] = {0.06, 0.07, 0.08, 0.1, 0.6};
#define SEARCH_SHARE 0.15 /* of a round, afterwards, for the search within the limit */

/* The tree DP's choice from a spanning forest, with priced waivers. */
static bool prune_at(const Problem *problem, const Graph *graph, const LinkList *forest,
                     double price, LinkList *layout) {
    if (!links_copy(layout, forest))
        return false;
    price_waivers(layout, problem, graph, price);
    bool ok = tree_dp_prune(layout, problem->charge, problem->site_count, PRUNING_LIST_LIMIT);
    price_waivers(layout, problem, graph, 0);
    return ok;
}

/* Serves as much as it takes, whatever that costs. */
static bool offer_coverage(Run *run, const Graph *graph, const LinkList *forest) {
    const Problem *problem = run->problem;
    Coverage coverage = {0};
    LinkList layout = {0};
    bool ok = find_coverage(problem, problem->most_waived, &coverage);
    for (int i = 0; ok && i < forest->count; i++)
        ok = forest->at[i].v >= problem->first_waiver || VEC_PUSH(&layout, forest->at[i]);
    for (int i = 0; ok && i < coverage.waivers.count; i++)
        ok = VEC_PUSH(&layout, graph->links.at[graph_begin(graph, coverage.waivers.at[i])->link]);
    ok = ok && tree_dp_prune(&layout, problem->charge, problem->site_count, PRUNING_LIST_LIMIT) &&
         run_offer(run, &layout);
    VEC_FREE(&coverage.waivers);
    VEC_FREE(&layout);
    return ok;
}

/* The prices that are known to waive too much, and not. */
typedef struct {
    double low, high;
} PriceBracket;

/* Takes note of a price, and returns the next to try. `step` is a factor above 1. */
static double next_price(PriceBracket *bracket, double price, bool waives_too_much, double step) {
    *(waives_too_much ? &bracket->low : &bracket->high) = price;
    if (bracket->low > 0 && isfinite(bracket->high))
        return sqrt(bracket->low) * sqrt(bracket->high);
    return waives_too_much ? price * step : price / step;
}

bool limit_first_layout(Run *run, const Graph *graph, double *price) {
    const Problem *problem = run->problem;
    LinkList forest = {0}, layout = {0};
    PriceBracket bracket = {0, INFINITY};
    bool ok = links_copy(&forest, &graph->links) &&
              links_select_spanning_forest(&forest, graph->site_count) &&
              offer_coverage(run, graph, &forest);
    double demand = 0;
    for (int site = problem->first_waiver; site < problem->site_count; site++)
        demand += (double)problem->charge[site];
    *price = fmax(links_cost(&forest) / demand, DBL_MIN);
    for (int i = 0; ok && i < BISECTIONS && (i < BISECTIONS / 2 || !budget_exhausted(&run->budget));
         i++) {
        ok = prune_at(problem, graph, &forest, *price, &layout) && run_offer(run, &layout);
        *price = next_price(&bracket, *price, !problem_allows(problem, &layout), 2 + i);
        budget_spend(&run->budget, 60 * (int64_t)graph->site_count);
    }
    VEC_FREE(&forest);
    VEC_FREE(&layout);
    return ok;
}

typedef struct {
    Run *outer;
    const Graph *graph;
    double price;
    LinkList layout; /* the last, at the true costs */
} PricedRun;

static bool relay_priced(void *context, const LinkList *layout, double cost, double lower_bound) {
    PricedRun *priced = context;
    const Problem *problem = priced->outer->problem;
    Sum bound = {.high = lower_bound * (1 - FORMULA_ERROR)}; /* the priced costs are rounded */
    (void)cost;
    sum_add_rounded(&bound, -priced->price * (double)problem->most_waived);
    run_raise_bound(priced->outer, sum_lower(bound));
    if (!layout)
        return true;
    if (!links_copy(&priced->layout, layout))
        return false;
    price_waivers(&priced->layout, problem, priced->graph, 0);
    return run_offer(priced->outer, &priced->layout);
}

static bool solve_priced(PricedRun *priced, const Algorithm *plain, Budget *budget, double share) {
    Problem problem = *priced->outer->problem; /* borrows all but the links */
    RunOptions options = *priced->outer->options;
    options.epsilon /= 4; /* the priced cost is the larger, and the price not quite right */
    problem.limits_waivers = problem.whole_costs = false;
    problem.links = (LinkList){0};
    Run inner;
    run_init(&inner, &problem, &options, budget_share(budget, share));
    inner.observer = relay_priced;
    inner.observer_context = priced;
    bool ok = links_copy(&problem.links, &priced->outer->problem->links);
    price_waivers(&problem.links, &problem, priced->graph, priced->price);
    ok = ok && plain->solve(&inner) == GP2P_OK && !inner.report.failed;
    budget_settle(budget, &inner.budget);
    run_free(&inner);
    VEC_FREE(&problem.links);
    return ok;
}

/* Two searches on forks of the run, so that the result does not depend on the threads. */
static bool search_twice(Run *run, const PricedRun *priced, Budget *budget, double share,
                         int round) {
    Run forks[2];
    bool ok[2];
    for (int job = 0; job < 2; job++)
        ok[job] = run_fork(&forks[job], run,
                           budget_share(budget, budget_is_timed(budget) ? share : share / 2));
#pragma omp parallel for num_threads((int)run->options->threads) schedule(static, 1)
    for (int job = 0; job < 2; job++)
        ok[job] = ok[job] &&
                  search_within_limit(&forks[job], priced->graph, priced->price,
                                      job == 0 && priced->layout.count > 0 ? &priced->layout : NULL,
                                      &forks[job].budget, 2 * (uint64_t)round + job);
    for (int job = 0; job < 2; job++) {
        budget_settle(budget, &forks[job].budget);
        ok[job] = ok[job] && run_offer(run, &forks[job].best);
        run_free(&forks[job]);
    }
    return ok[0] && ok[1];
}

static bool try_exact_search(Run *run, const PricedRun *priced, Budget *budget) {
    Budget small = budget_slice(budget, 20000 * (int64_t)run->problem->site_count);
    Budget warm_up = budget_share(&small, 0.1);
    bool ok = search_within_limit(run, priced->graph, priced->price, NULL, &warm_up, 0);
    budget_settle(budget, &warm_up);
    Budget part = budget_share(budget, 0.6);
    ok = ok && exact_search(run, priced->graph, &part);
    budget_settle(budget, &part);
    return ok;
}

bool limit_search_and_prove(Run *run, const Graph *graph, double price, const Algorithm *plain,
                            Budget *budget) {
    PricedRun priced = {.outer = run, .graph = graph, .price = price};
    PriceBracket bracket = {0, INFINITY};
    bool ok = run->problem->first_pendant > FEW_SITES || try_exact_search(run, &priced, budget);
    for (int round = 0; ok && round < COUNT_OF(round_shares) && !budget_exhausted(budget);
         round++) {
        bool last = round == COUNT_OF(round_shares) - 1;
        ok = solve_priced(&priced, plain, budget, round_shares[round]);
        run_set_cost_stat(run, "waiver_price", priced.price);
        ok = ok && search_twice(run, &priced, budget, last ? 1 : SEARCH_SHARE * round_shares[round],
                                round + 1);
        priced.price =
            next_price(&bracket, priced.price, !problem_allows(run->problem, &priced.layout),
                       1.1 + 0.15 * round);
    }
    VEC_FREE(&priced.layout);
    return ok;
}
