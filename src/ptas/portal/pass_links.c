#include "ptas/portal/pass_links.h"

#include "geom/candidates.h"

enum {
    NEIGHBOURS = 8,
    HEAVY_NEIGHBOURS = 5,
    WEIGHT_CLASS = 8 /* the factor between the weights of one class of sites and the next */
};

/* Appends the candidate links among some sites. */
static bool add_candidates(LinkList *links, const Problem *space, const IntVec *sites,
                           int neighbours) {
    Problem subset;
    Graph graph = {0};
    bool ok = problem_subset(&subset, space, sites->at, sites->count) &&
              candidate_graph(&graph, &subset, neighbours, 1);
    for (int i = 0; ok && sites->at && i < graph.links.count; i++) {
        Link link = graph.links.at[i];
        ok = VEC_PUSH(links, (Link){sites->at[link.u], sites->at[link.v], link.cost});
    }
    graph_free(&graph);
    problem_free(&subset);
    return ok;
}

bool guide_graph(Graph *graph, const KmstQuery *query) {
    int count = query->space->site_count, linked = count;
    IntVec sites = {0};
    LinkList links = {0};
    bool ok = VEC_RESERVE(&sites, count);
    for (; ok && sites.count < count; sites.count++)
        sites.at[sites.count] = sites.count;
    ok = ok && add_candidates(&links, query->space, &sites, NEIGHBOURS);
    for (int64_t least = 1; ok && least > 0;) {
        int kept = 0, weighted = 0;
        for (int i = 0; i < sites.count; i++) {
            weighted += query->weight[sites.at[i]] >= least;
            if (query->weight[sites.at[i]] >= least || query->required[sites.at[i]])
                sites.at[kept++] = sites.at[i];
        }
        sites.count = kept;
        if (kept > 1 && (kept < 0.75 * linked || (!weighted && kept < linked))) {
            ok = add_candidates(&links, query->space, &sites, HEAVY_NEIGHBOURS);
            linked = kept;
        }
        least = weighted && least < INT64_MAX / WEIGHT_CLASS ? least * WEIGHT_CLASS : 0;
    }
    for (int i = 0; ok && i < query->hint_count; i++)
        ok = links_append(&links, &query->hints[i]);
    *graph = (Graph){0};
    ok = ok && graph_build(graph, count, &links);
    VEC_FREE(&sites);
    VEC_FREE(&links);
    return ok;
}

/* What a site is to the guide. */
typedef struct {
    int layer; /* 1 in the guide, 2 next to it, or 0 */
    int degree, neighbours[2];
} Standing;

static bool add_shortcuts(LinkList *links, const KmstQuery *query, const Standing *standings) {
    for (int site = 0; site < query->space->site_count; site++) {
        const int *ends = standings[site].neighbours;
        if (standings[site].degree == 2 && query->weight[site] == 0 && !query->required[site] &&
            !VEC_PUSH(links,
                      (Link){ends[0], ends[1], problem_cost(query->space, ends[0], ends[1])}))
            return false;
    }
    return true;
}

bool add_links_around(LinkList *links, const CostedTree *guide, const KmstQuery *query,
                      const Graph *graph, double degree, Random *random) {
    Standing *standings = calloc((size_t)graph->site_count, sizeof *standings);
    if (!standings)
        return false;
    standings[guide->site].layer = 1;
    for (int i = 0; i < 2 * guide->links.count; i++) {
        Link link = guide->links.at[i / 2];
        Standing *standing = &standings[i % 2 ? link.u : link.v];
        standing->layer = 1;
        standing->neighbours[standing->degree++ % 2] = i % 2 ? link.v : link.u;
    }
    bool ok = add_shortcuts(links, query, standings);
    for (int layer = 1; layer <= 2; layer++)
        for (int site = 0; site < graph->site_count; site++) {
            const Arc *arc = graph_begin(graph, site);
            for (int i = 0; standings[site].layer == layer && i < graph_degree(graph, site); i++) {
                if (random_real(random) * (i + 1) * (i + 1) * layer > degree * degree)
                    continue;
                ok = ok && VEC_PUSH(links, (Link){site, arc[i].to, arc[i].cost});
                if (!standings[arc[i].to].layer)
                    standings[arc[i].to].layer = layer + 1;
            }
        }
    free(standings);
    return ok;
}

bool add_all_links(LinkList *links, const Problem *space, double cutoff) {
    for (int u = 0; u < space->site_count; u++)
        for (int v = 0; v < u; v++) {
            Link link = {u, v, problem_cost(space, u, v)};
            if (link.cost < cutoff && !VEC_PUSH(links, link))
                return false;
        }
    return links_append(links, &space->links);
}

bool respan_tree(CostedTree *tree, const Problem *space) {
    if (tree->links.count < 2)
        return true;
    bool *held = calloc((size_t)space->site_count, sizeof *held);
    IntVec sites = {0};
    bool ok = held && VEC_RESERVE(&sites, tree->links.count + 1);
    for (int i = 0; ok && i < 2 * tree->links.count; i++) {
        int site = i % 2 ? tree->links.at[i / 2].u : tree->links.at[i / 2].v;
        if (!held[site])
            sites.at[sites.count++] = site;
        held[site] = true;
    }
    ok = ok && add_candidates(&tree->links, space, &sites, 4) &&
         links_keep_spanning_forest(&tree->links, space->site_count);
    tree->cost = links_cost(&tree->links);
    free(held);
    VEC_FREE(&sites);
    return ok;
}
