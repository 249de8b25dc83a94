#include "ptas/portal/portal_lane.h"

#include "ptas/portal/pass_links.h"

enum {
    FIRST_LIST_LIMIT = 64, /* in states a cell */
    WIDE = 1,              /* from this widening on, the first lane follows the best tree */
    VARIATIONS = 40,       /* of a guide, before its pass */
    GRID_CROSSINGS = 2,
    BYTES_PER_PAIR = 100 /* of sites, in a pass over all links */
};

static PortalPass describe_pass(const PortalSearch *search, Lane *lane) {
    const SchemeOptions *options = search->query->options;
    int crossings = options->portals == PORTALS_GRID ? GRID_CROSSINGS : INT32_MAX;
    return (PortalPass){.query = search->query,
                        .rule = options->portals,
                        .facet_portals = (int)options->facet_portals,
                        .crossings = options->crossings > 0 ? (int)options->crossings : crossings,
                        .links = &lane->links,
                        .beam.price = search->price,
                        .pictures = search->query->pictures ? &lane->outcome.pictures : NULL};
}

/* Runs a pass, and finishes with the minimum spanning tree of the sites it chose. */
static bool run_pass(const PortalPass *pass, Lane *lane, bool *cut_off) {
    Outcome *outcome = &lane->outcome;
    PortalResult result = {0};
    trace_free(&outcome->pictures);
    bool ok = portal_dp(pass, &lane->guides.random, &lane->guides.budget, &result);
    VEC_FREE(&outcome->tree.links);
    outcome->tree = result.tree;
    outcome->dp_cost = result.tree.cost;
    outcome->raw_cost = result.raw_cost;
    *cut_off = result.cut_off;
    report_add(&lane->report, "dp_passes", 1);
    report_add(&lane->report, "dp_states", (double)result.states);
    report_add(&lane->report, "states_cut_off", result.cut_off);
    report_add(&lane->report, "memory_limit_reached", result.memory_short);
    if (pass->guide && pass->guide->cost > 0)
        report_add(&lane->report, "dp_gain", 1 - result.tree.cost / pass->guide->cost);
    lane->guides.budget.work += 200 * (int64_t)result.tree.links.count;
    return ok && respan_tree(&outcome->tree, pass->query->space);
}

/* Penalties are in the guide's mean links. On the grid, parts include strands that only pass by. */
static Beam choose_beam(const PortalSearch *search, const CostedTree *guide, double price) {
    double unit = tree_mean_link(guide);
    int64_t states = search->query->options->states;
    return (Beam){.states = states > 0 ? (int)states : FIRST_LIST_LIMIT << search->widening,
                  .points = 8,
                  .strays = 4 + search->widening / 4,
                  .price = price,
                  .stray_penalty = 0.4 * unit,
                  .part_penalty = search->query->options->portals == PORTALS_GRID ? 0 : 1.9 * unit,
                  .drift_penalty = 0.1 * price,
                  .slack = (3 + 0.2 * search->widening) * unit};
}

/* Draws a guide afresh, from the pool, or from two of its trees, whose links the pass gets too. */
static bool draw_guide(const PortalSearch *search, Lane *lane) {
    Guides *guides = &lane->guides;
    CostedTree *guide = &lane->outcome.guide;
    double draw = random_real(&guides->random), skew = random_real(&guides->random);
    const CostedTree *first = &search->pool[(int)(skew * skew * search->pool_count)];
    const CostedTree *second = &search->pool[random_below(&guides->random, search->pool_count)];
    guides->spanning.price = search->price;
    bool ok = links_copy(&lane->links, &first->links);
    if (lane == search->lanes && (search->passes == 0 || search->widening >= WIDE)) {
        for (int i = 0; ok && i < search->pool_count; i++)
            ok = links_append(&lane->links, &search->pool[i].links);
        ok = ok && tree_copy(guide, &search->pool[0]);
    } else if (draw < 0.25)
        ok = ok && guide_afresh(guides, search->price, guide);
    else if (draw < 0.5 && first != second)
        ok = ok && links_append(&lane->links, &second->links) &&
             guide_from_both(guides, first, second, guide);
    else
        ok = ok && tree_copy(guide, first);
    return ok && guide_vary(guides, guide, VARIATIONS, &lane->links);
}

bool lane_guided_pass(const PortalSearch *search, Lane *lane) {
    const CostedTree *guide = &lane->outcome.guide;
    if (!draw_guide(search, lane) || !links_append(&lane->links, &guide->links) ||
        !add_links_around(&lane->links, guide, search->query, &search->graph,
                          2 + 0.15 * search->widening, &lane->guides.random))
        return false;
    PortalPass pass = describe_pass(search, lane);
    bool cut_off = false;
    pass.guide = guide;
    pass.beam = choose_beam(search, guide, lane->guides.spanning.price);
    return run_pass(&pass, lane, &cut_off);
}

bool lane_unguided_pass(const PortalSearch *search, Lane *lane, double *bound) {
    const KmstQuery *query = search->query;
    PortalPass pass = describe_pass(search, lane);
    double sites = query->space->site_count;
    bool edge = pass.rule == PORTALS_EDGE, cut_off = true;
    *bound = 0;
    lane->outcome.tree.found = false;
    if (edge && sites * sites * BYTES_PER_PAIR > (double)lane->guides.budget.memory_limit) {
        report_add(&lane->report, "memory_limit_reached", 1);
        return true;
    }
    /* A grid's detours make its costs neither comparable with a tree's nor a bound. */
    pass.cutoff = edge ? fmin(search->best.tree.cost, query->cutoff) : INFINITY;
    lane->links.count = 0;
    bool ok = (!edge || add_all_links(&lane->links, query->space, pass.cutoff)) &&
              tree_copy(&lane->outcome.guide, &search->best.tree) &&
              run_pass(&pass, lane, &cut_off);
    if (ok && edge && !cut_off && pass.crossings >= sites - 1)
        *bound = lane->outcome.tree.found ? lane->outcome.tree.cost : pass.cutoff;
    return ok;
}
