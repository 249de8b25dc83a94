#include "ptas/portal/portal_oracle.h"

#include "base/tolerance.h"
#include "ptas/portal/pass_links.h"
#include "ptas/portal/portal_lane.h"

enum {
    FEWEST_LANES = 2,
    FRESH_GUIDES = 4, /* that the pool starts with */
    MOST_WIDENING = 10,
    MOST_SITES_UNGUIDED = 20 /* for a pass over all links that nobody asked for */
};

const char *const pass_cost_names[PASS_COSTS] = {"guide_cost", "dp_cost", "dp_raw_cost"};

static void outcome_free(Outcome *outcome) {
    VEC_FREE(&outcome->guide.links);
    VEC_FREE(&outcome->tree.links);
    trace_free(&outcome->pictures);
}

static bool pool_add(PortalSearch *search, const CostedTree *tree) {
    int at = 0;
    while (at < search->pool_count && is_cheaper(search->pool[at].cost, tree->cost))
        at++;
    if (at == POOL_SIZE ||
        (at < search->pool_count && search->pool[at].cost <= tree->cost * (1 + COST_TIE)))
        return true;
    search->pool_count = MIN(search->pool_count + 1, POOL_SIZE);
    for (int i = search->pool_count - 1; i > at; i--)
        SWAP(CostedTree, search->pool[i], search->pool[i - 1]);
    return tree_copy(&search->pool[at], tree);
}

static bool take_outcome(PortalSearch *search, Outcome *outcome) {
    if (!outcome->tree.found)
        return true;
    bool ok = pool_add(search, &outcome->tree);
    if (!search->best.tree.found || is_cheaper(outcome->tree.cost, search->best.tree.cost))
        SWAP(Outcome, search->best, *outcome);
    return ok;
}

/* One guided pass in each of the first lanes. */
static bool run_lanes(PortalSearch *search, int count, Budget *budget) {
    /* Each width gets half as many rounds as the one before. */
    search->rounds++;
    if (search->query->options->states < 0)
        search->widening = MIN(__builtin_ctz((unsigned)search->rounds), MOST_WIDENING);
    for (int i = 0; i < count; i++) {
        Guides *guides = &search->lanes[i].guides;
        guides->budget = budget_slice(budget, (budget->work_limit - budget->work) / count);
        guides->budget.memory_limit /= (size_t)count;
        guides->random = random_new(search->query->seed, (uint64_t)(search->passes + i + 1));
    }
#pragma omp parallel for num_threads(MIN(count, search->query->threads))
    for (int i = 0; i < count; i++)
        search->lanes[i].ok = lane_guided_pass(search, &search->lanes[i]);
    bool ok = true;
    for (int i = 0; i < count; i++) {
        budget_settle(budget, &search->lanes[i].guides.budget);
        ok = ok && search->lanes[i].ok && take_outcome(search, &search->lanes[i].outcome);
    }
    search->passes += count;
    return ok;
}

static bool unguided_pass(PortalSearch *search, Budget *budget, double share) {
    Lane *lane = &search->lanes[0];
    double bound = 0;
    lane->guides.budget = budget_share(budget, share);
    bool ok = lane_unguided_pass(search, lane, &bound);
    budget_settle(budget, &lane->guides.budget);
    search->lower_bound = fmax(search->lower_bound, bound);
    /* Whoever asks for the whole grid wants its tree, and the guided one only stands in. */
    if (search->query->options->portals == PORTALS_GRID && lane->outcome.tree.found)
        search->best.tree.found = false;
    return ok && take_outcome(search, &lane->outcome);
}

static bool fill_pool(PortalSearch *search, Budget *budget) {
    const KmstQuery *query = search->query;
    Guides *guides = &search->lanes[0].guides;
    CostedTree *guide = &search->lanes[0].outcome.guide;
    guides->budget = budget_slice(budget, WORK_UNLIMITED);
    guides->random = random_new(query->seed, 0);
    bool ok = true;
    for (int i = 0; ok && i <= query->hint_count && (i == 0 || !budget_exhausted(&guides->budget));
         i++) {
        ok = guide_from_hint(guides, i < query->hint_count ? &query->hints[i] : &(LinkList){0},
                             guide) &&
             pool_add(search, guide);
        if (ok && guide->cost <= search->pool[0].cost)
            search->price = guides->spanning.price;
    }
    for (int i = 0; ok && i < FRESH_GUIDES && !budget_exhausted(&guides->budget); i++)
        ok = guide_afresh(guides, search->price, guide) && pool_add(search, guide);
    budget_settle(budget, &guides->budget);
    return ok;
}

static bool is_done(const PortalSearch *search, Budget *budget) {
    const KmstQuery *query = search->query;
    return search->best.tree.cost <= search->lower_bound * (1 + query->epsilon) * (1 + COST_TIE) ||
           search->lower_bound >= query->cutoff || budget_exhausted(budget);
}

/* Whether time is up, or a stop was asked for, and the query can do without a tree. */
static bool may_give_up(const KmstQuery *query, const Budget *budget) {
    Budget clock = *budget;
    clock.work_limit = WORK_UNLIMITED;
    clock.exhausted = false;
    return isfinite(query->cutoff) && budget_exhausted(&clock);
}

static bool search_trees(PortalSearch *search, Budget *budget) {
    const SchemeOptions *options = search->query->options;
    int64_t shifts = options->shifts > 0 ? options->shifts : INT64_MAX;
    if (may_give_up(search->query, budget))
        return true;
    if (!fill_pool(search, budget))
        return false;
    if (may_give_up(search->query, budget))
        return true;
    if (!run_lanes(search, 1, budget))
        return false;
    if (options->states == 0)
        return is_done(search, budget) || unguided_pass(search, budget, 1);
    bool small = search->graph.site_count <= MOST_SITES_UNGUIDED && options->states < 0 &&
                 options->portals == PORTALS_EDGE;
    if (small && !is_done(search, budget) && !unguided_pass(search, budget, 0.5))
        return false;
    while (search->passes < shifts && !is_done(search, budget))
        if (!run_lanes(search, (int)MIN(search->lane_count, shifts - search->passes), budget))
            return false;
    return true;
}

static bool has_tree(const KmstQuery *query) {
    int64_t weight = 0;
    for (int site = 0; site < query->space->site_count; site++)
        weight += query->weight[site];
    return query->space->site_count > 0 && weight >= query->quota;
}

static bool conclude(PortalSearch *search, KmstAnswer *answer) {
    Outcome *best = &search->best;
    answer->lower_bound = search->lower_bound;
    if (!best->tree.found)
        return true;
    answer->found = true;
    answer->site = best->tree.site;
    answer->lower_bound = fmin(search->lower_bound, best->tree.cost);
    SWAP(LinkList, answer->tree, best->tree.links);
    for (int i = 0; i < search->lane_count; i++)
        report_merge(&answer->report, &search->lanes[i].report);
    double costs[PASS_COSTS] = {best->guide.cost, best->dp_cost, best->raw_cost};
    for (int i = 0; i < PASS_COSTS; i++)
        report_set_cost(&answer->report, pass_cost_names[i], costs[i]);
    if (best->pictures.steps.count > 0) {
        if (!VEC_PUSH(&search->query->pictures->steps, best->pictures.steps.at[0]))
            return false;
        best->pictures.steps.count = 0;
    }
    return !answer->report.failed;
}

bool kmst_portal(const KmstQuery *query, Budget *budget, KmstAnswer *answer) {
    answer->lower_bound = INFINITY;
    if (!has_tree(query))
        return true;
    /* The number of lanes may follow the threads only where results need not repeat. */
    int lanes = budget_is_timed(budget) ? query->threads : FEWEST_LANES;
    PortalSearch search = {.query = query, .lower_bound = query->lower_bound};
    search.lanes = calloc((size_t)lanes, sizeof *search.lanes);
    bool ok = search.lanes && guide_graph(&search.graph, query);
    budget->work += 50 * (int64_t)search.graph.links.count;
    for (; ok && search.lane_count < lanes; search.lane_count++)
        ok = guides_init(&search.lanes[search.lane_count].guides, query, &search.graph);
    ok = ok && search_trees(&search, budget) && conclude(&search, answer);
    for (int i = 0; i < search.lane_count; i++) {
        guides_free(&search.lanes[i].guides);
        VEC_FREE(&search.lanes[i].links);
        outcome_free(&search.lanes[i].outcome);
        report_free(&search.lanes[i].report);
    }
    for (int i = 0; i < POOL_SIZE; i++)
        VEC_FREE(&search.pool[i].links);
    outcome_free(&search.best);
    graph_free(&search.graph);
    free(search.lanes);
    return ok;
}
