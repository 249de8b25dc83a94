#include "graph/moat_pricing.h"

#include "graph/moat_boxes.h"

bool priced_moats_init(PricedMoats *priced, const Problem *problem, const Graph *graph) {
    *priced = (PricedMoats){.problem = problem};
    return moats_init(&priced->moats, graph) && moat_nest_init(&priced->nest, graph->site_count);
}

void priced_moats_free(PricedMoats *priced) {
    moat_boxes_free(priced->boxes);
    moat_nest_free(&priced->nest);
    moats_free(&priced->moats);
    graph_free(&priced->extended);
    VEC_FREE(&priced->missing);
    priced->boxes = NULL;
}

/* Adds what the graph's own links are overpaid by, but for those between two points. The noise that
 * no test sees is a share of the moats around a link's ends, and a forest gives each of its links
 * to a different end. */
static void price_listed_links(const PricedMoats *priced, Sum *overlap) {
    const Graph *graph = priced->moats.graph;
    const MoatNest *nest = &priced->nest;
    int points = problem_is_graph(priced->problem) ? 0 : priced->problem->first_pendant;
    for (int node = 0; node < graph->site_count; node++)
        overlap->doubt += 2 * MOAT_OVERLAP_NOISE * nest->around[node];
    for (int i = 0; i < graph->links.count; i++) {
        Link link = graph->links.at[i];
        double excess = moat_nest_both(nest->around[link.u], nest->around[link.v]) - link.cost;
        if (link.v >= points && excess > 0)
            sum_add(overlap, fmax(0, excess - 2 * moat_nest_shared(nest, link.u, link.v)));
    }
}

/* Adds the sites' worst overlaps, which cover any forest for the same reason. */
static bool price_pairs(PricedMoats *priced, Sum *overlap, Budget *budget) {
    if (!priced->boxes)
        priced->boxes = moat_boxes_new(priced->problem, &priced->nest);
    if (!priced->boxes)
        return false;
    moat_boxes_update(priced->boxes);
    for (int rank = 0; rank < priced->problem->first_pendant && isfinite(overlap->high); rank++) {
        Overlap worst = moat_boxes_worst(priced->boxes, rank);
        sum_add(overlap, budget_spend(budget, worst.work) ? worst.excess : INFINITY);
        if (worst.excess > 0 &&
            graph_find_link(priced->moats.graph, worst.link.u, worst.link.v) < 0 &&
            !VEC_PUSH(&priced->missing, worst.link))
            return false;
    }
    return true;
}

bool priced_moats_price(PricedMoats *priced, Budget *budget) {
    bool on_points = !problem_is_graph(priced->problem);
    priced->overlap = INFINITY;
    priced->missing.count = 0;
    if (on_points && budget_exhausted(budget))
        return true;
    Sum overlap = {0};
    moat_nest_update(&priced->nest, &priced->moats);
    price_listed_links(priced, &overlap);
    if (on_points && !price_pairs(priced, &overlap, budget))
        return false;
    priced->overlap = sum_upper(overlap);
    return true;
}

bool priced_moats_extend(PricedMoats *priced) {
    int count = priced->moats.graph->site_count;
    if (!links_append(&priced->missing, &priced->moats.graph->links))
        return false;
    moats_free(&priced->moats);
    graph_free(&priced->extended);
    bool ok = graph_build(&priced->extended, count, &priced->missing) &&
              moats_init(&priced->moats, &priced->extended);
    VEC_FREE(&priced->missing);
    return ok;
}
