#include "search/paths/searcher.h"

#include <math.h>

#include "search/paths/moves.h"

bool searcher_init(Searcher *searcher, const PathNetwork *network, Random *random, Budget *budget) {
    *searcher = (Searcher){.network = network, .random = random, .budget = budget};
    searcher->costs = ARENA_NEW(&searcher->arena, double, network->graph->links.count);
    searcher->factors = ARENA_NEW(&searcher->arena, double, network->graph->site_count);
    return !searcher->arena.failed && rooted_init(&searcher->forest, network) &&
           voronoi_init(&searcher->voronoi, &searcher->forest);
}

void searcher_free(Searcher *searcher) {
    voronoi_free(&searcher->voronoi);
    rooted_free(&searcher->forest);
    arena_free(&searcher->arena);
}

void searcher_scale_costs(Searcher *searcher) {
    const Graph *graph = searcher->network->graph;
    const double *factors = searcher->factors;
    for (int i = 0; i < graph->links.count; i++) {
        const Link *link = &graph->links.at[i];
        searcher->costs[i] = link->cost * (factors[link->u] + factors[link->v]);
    }
    budget_spend(searcher->budget, graph->site_count + graph->links.count / 4);
}

/* Noise on the sites does not average out over a junction's links, as noise on the links would. */
void searcher_perturb(Searcher *searcher, double most_noise) {
    const Graph *graph = searcher->network->graph;
    double *factors = searcher->factors, spread = random_real(searcher->random);
    double noise = most_noise * spread * spread;
    for (int site = 0; site < graph->site_count; site++)
        factors[site] = (1 + noise * random_real(searcher->random)) / 2;
    searcher_scale_costs(searcher);
}

bool searcher_complete(Searcher *searcher, PathLayout *layout, Construction kind) {
    return construct(searcher->network, kind, searcher->costs, layout, searcher->random,
                     searcher->budget) &&
           (isinf(layout->cost) || searcher_prune(searcher, layout));
}

bool searcher_mend(Searcher *searcher, PathLayout *layout) {
    const LinkList *links = &searcher->network->graph->links;
    for (int i = 0; i < links->count; i++)
        searcher->costs[i] = links->at[i].cost;
    return searcher_complete(searcher, layout, CONSTRUCT_GROW);
}

bool searcher_step(Searcher *searcher, PathLayout *layout) {
    Budget *budget = searcher->budget;
    if (isinf(layout->cost) || budget->exhausted)
        return true;
    int moves = 0;
    bool ok = voronoi_update(&searcher->voronoi, budget);
    if (ok && !budget->exhausted)
        ok = replace_key_paths(&searcher->forest, &searcher->voronoi, &layout->links, &moves,
                               budget);
    if (ok && !budget->exhausted && moves == 0)
        ok = insert_junctions(&searcher->voronoi, &layout->links, &moves, searcher->random, budget);
    if (ok && !budget->exhausted && moves == 0)
        ok = move_junctions(&searcher->forest, &searcher->voronoi, &layout->links, &moves, budget);
    return ok && (moves == 0 || searcher_prune(searcher, layout));
}

bool searcher_descend(Searcher *searcher, PathLayout *layout) {
    for (double before = INFINITY; pass_paid(layout, before);) {
        before = layout->cost;
        if (!searcher_step(searcher, layout))
            return false;
    }
    return true;
}
