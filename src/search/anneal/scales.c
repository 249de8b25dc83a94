#include "search/anneal/scales.h"

#include <math.h>

#include "base/sort.h"

/* A site's spacing is the cost of its fourth cheapest link, or of its median one if that is less.
 * Scales follow the spacing in part. */
#define SPACING_RANK 3
#define SPACING_POWER 0.8
#define WIDEST_SCALE 30.0

/* The mean of the positive values, each cut to a few medians, or 0. */
static bool robust_mean(const double *values, int count, int *order, double *mean) {
    if (!sort_order(values, count, order))
        return false;
    int first = 0;
    while (first < count && values[order[first]] <= 0)
        first++;
    *mean = 0;
    for (int i = first; i < count; i++)
        *mean += fmin(values[order[i]], 5 * values[order[(first + count) / 2]]) / (count - first);
    return true;
}

static double spacing(const Graph *graph, int site) {
    int degree = graph_degree(graph, site);
    return degree > 0 ? graph_begin(graph, site)[MIN(SPACING_RANK, (degree - 1) / 2)].cost : 0;
}

bool scales_survey(Scales *scales, const Graph *graph, const int64_t *charge,
                   const LinkList *layout, Arena *arena) {
    int count = graph->site_count;
    double *values = ARENA_NEW(arena, double, count), usual = 0;
    int *order = ARENA_NEW(arena, int, count);
    scales->scale = ARENA_NEW(arena, float, count);
    if (arena->failed)
        return false;
    for (int i = 0; i < layout->count; i++)
        values[i] = layout->at[i].cost;
    bool ok = robust_mean(values, layout->count, order, &scales->link);
    for (int site = 0; site < count; site++)
        values[site] = fabs((double)charge[site]);
    ok = ok && robust_mean(values, count, order, &scales->amount);
    for (int site = 0; site < count; site++) {
        int near = MIN(graph_degree(graph, site), 12);
        values[site] = spacing(graph, site) / (near + 1);
        for (int i = 0; i < near; i++)
            values[site] += spacing(graph, graph_begin(graph, site)[i].to) / (near + 1);
    }
    ok = ok && robust_mean(values, count, order, &usual);
    for (int site = 0; site < count; site++) {
        double scale = usual > 0 ? pow(values[site] / usual, SPACING_POWER) : 1;
        scales->scale[site] = (float)fmax(1 / WIDEST_SCALE, fmin(scale, WIDEST_SCALE));
    }
    return ok;
}
