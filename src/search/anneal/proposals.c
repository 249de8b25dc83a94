/* A link is rarely in a good layout if it is long, and above all if two shorter ones lead around it
 * through a site that is in use anyway. What the relaxation buys is a better guide still. */
#include "search/anneal/proposals.h"

#include <math.h>

enum {
    NEAR_ARCS = 16,
    HINTED_ARCS = 48,
    DETOUR_ARCS = 6
};

/* The odds of an arc fall with the cube of 1 + its excess, in units of the site's fourth cheapest
 * link. Fitted to uniform, clustered and junction families of 700 and 6,000 sites. */
#define DETOUR_WEIGHT 8
#define LENGTH_WEIGHT 0.25
#define SHORT 0.7
#define JUNCTION_ODDS 0.15
/* With hints, those odds count this much beside the square root of a link's value. */
#define UNHINTED_WEIGHT 0.12
#define LEAST_VALUE 0.003F

/* Lowers each neighbour's entry to the longer link of a detour to it. */
static void find_detours(const Graph *graph, const int64_t *charge, int site, double *detour) {
    const Arc *arcs = graph_begin(graph, site);
    for (int i = 0; i < MIN(graph_degree(graph, site), DETOUR_ARCS); i++) {
        int via = arcs[i].to;
        const Arc *onward = graph_begin(graph, via);
        for (int j = 0; charge[via] != 0 && j < MIN(graph_degree(graph, via), DETOUR_ARCS + 2); j++)
            detour[onward[j].to] = MIN(detour[onward[j].to], MAX(arcs[i].cost, onward[j].cost));
    }
}

static void propose(const Graph *graph, const int64_t *charge, const float *values, int site,
                    double *detour, Proposals proposals) {
    const Arc *arcs = graph_begin(graph, site);
    int count = MIN(graph_degree(graph, site), values ? HINTED_ARCS : NEAR_ARCS);
    double unit = arcs[MIN(3, count - 1)].cost, sums[HINTED_ARCS], sum = 0;
    for (int i = 0; i < count; i++)
        detour[arcs[i].to] = arcs[i].cost;
    find_detours(graph, charge, site, detour);
    for (int i = 0; i < count; i++) {
        double excess = DETOUR_WEIGHT * (arcs[i].cost - detour[arcs[i].to]) +
                        LENGTH_WEIGHT * fmax(arcs[i].cost - unit * SHORT, 0);
        double odds = 1 + (unit > 0 ? excess / unit : 0);
        odds = (charge[arcs[i].to] ? 1 : JUNCTION_ODDS) / (odds * odds * odds);
        float value = values ? values[arcs[i].link] : NAN;
        sums[i] = sum += isnan(value) ? odds : UNHINTED_WEIGHT * odds + sqrtf(value);
    }
    for (int slot = 0, i = 0; slot < PROPOSALS; slot++) {
        while (i + 1 < count && sums[i] * PROPOSALS < (slot + 0.5) * sum)
            i++;
        proposals[slot] = (uint8_t)i;
    }
}

float *hinted_values(const Graph *graph, const Hints *hints, Arena *arena) {
    float *values = ARENA_NEW(arena, float, graph->links.count);
    for (int i = 0; values && i < hints->count; i++) {
        int link = graph_find_link(graph, hints->at[i].u, hints->at[i].v);
        if (link >= 0)
            values[link] += LEAST_VALUE + hints->at[i].value;
    }
    for (int i = 0; values && i < graph->links.count; i++)
        if (graph_begin(graph, graph->links.at[i].u)->cost == 0 ||
            graph_begin(graph, graph->links.at[i].v)->cost == 0)
            values[i] = NAN;
    return values;
}

Proposals *proposals_new(const Graph *graph, const int64_t *charge, const float *values,
                         Arena *arena) {
    Proposals *proposals = ARENA_NEW(arena, Proposals, graph->site_count);
    double *detour = ARENA_NEW(arena, double, graph->site_count);
    for (int site = 0; proposals && detour && site < graph->site_count; site++)
        if (graph_degree(graph, site) > 0)
            propose(graph, charge, values, site, detour, proposals[site]);
    return detour ? proposals : NULL;
}
