#include "graph/clusters.h"

#include "base/sort.h"
#include "base/union_find.h"
#include "geom/kdtree.h"

static bool number_clusters(Clusters *clusters, const Problem *problem, const LinkList *tree,
                            double threshold) {
    int count = problem->site_count, *sets = sets_new(&clusters->arena, count);
    int *cluster_of = clusters->cluster_of = ARENA_NEW(&clusters->arena, int, count);
    bool ok = !clusters->arena.failed;
    for (int i = 0; ok && i < tree->count; i++)
        if (tree->at[i].cost <= threshold) {
            sets_join(sets, tree->at[i].u, tree->at[i].v);
            ok = VEC_PUSH(&clusters->inner, tree->at[i]);
        }
    for (int site = 0; ok && site < count; site++)
        cluster_of[site] = sets_find(sets, site) == site ? clusters->count++ : -1;
    ok = ok && (clusters->charge = ARENA_NEW(&clusters->arena, int64_t, clusters->count));
    for (int site = 0; ok && site < count; site++)
        clusters->charge[cluster_of[site] = cluster_of[sets_find(sets, site)]] +=
            problem->charge[site];
    return ok;
}

/* `best` has an entry for each pair of clusters. */
static void consider(const Clusters *clusters, ClusterBridge *best, Link link, double least) {
    int from = clusters->cluster_of[link.u], to = clusters->cluster_of[link.v];
    ClusterBridge *bridge = &best[MIN(from, to) * clusters->count + MAX(from, to)];
    if (from != to && (bridge->from == bridge->to || least < bridge->least))
        *bridge = (ClusterBridge){from, to, link, least};
}

/* Finds the nearest pair of points between one cluster and each later one. The nearest so far
 * limits each query, so that most end at the root. */
static bool bridge_points(const Clusters *clusters, const Problem *problem, int own,
                          ClusterBridge *best) {
    IntVec sites = {0};
    DoubleVec positions = {0};
    bool ok = true;
    for (int site = 0; ok && site < problem->first_pendant; site++) {
        ok = clusters->cluster_of[site] != own || VEC_PUSH(&sites, site);
        for (int axis = 0; ok && clusters->cluster_of[site] == own && axis < problem->dimension;
             axis++)
            ok = VEC_PUSH(&positions, problem_position(problem, site)[axis]);
    }
    KdTree *tree = ok ? kdtree_build(positions.at, sites.count, problem->dimension) : NULL;
    int *colours = calloc((size_t)sites.count + 1, sizeof *colours);
    double *nearest = malloc((size_t)clusters->count * sizeof *nearest);
    ok = tree && colours && nearest;
    if (ok)
        kdtree_paint(tree, colours);
    for (int other = 0; ok && other < clusters->count; other++)
        nearest[other] = INFINITY;
    for (int site = 0; ok && sites.at && site < problem->first_pendant; site++) {
        int other = clusters->cluster_of[site];
        Neighbour found =
            other > own
                ? kdtree_nearest_foreign(tree, problem_position(problem, site), 1, nearest[other])
                : (Neighbour){.point = -1};
        if (found.point < 0)
            continue;
        nearest[other] = found.squared_distance;
        consider(
            clusters, best,
            (Link){sites.at[found.point], site, problem_cost(problem, sites.at[found.point], site)},
            problem_least_cost(problem, sqrt(found.squared_distance)));
    }
    free(nearest);
    free(colours);
    kdtree_free(tree);
    VEC_FREE(&positions);
    VEC_FREE(&sites);
    return ok;
}

bool clusters_find(Clusters *clusters, const Problem *problem, const LinkList *tree,
                   double threshold) {
    *clusters = (Clusters){0};
    if (!number_clusters(clusters, problem, tree, threshold))
        return false;
    int pairs = clusters->count * clusters->count;
    ClusterBridge *best = ARENA_NEW(&clusters->arena, ClusterBridge, pairs);
    double *costs = ARENA_NEW(&clusters->arena, double, pairs);
    int *order = ARENA_NEW(&clusters->arena, int, pairs);
    bool ok = !clusters->arena.failed;
    for (int i = 0; ok && i < problem->links.count; i++)
        consider(clusters, best, problem->links.at[i], problem->links.at[i].cost);
    for (int own = 0; ok && !problem_is_graph(problem) && own < clusters->count - 1; own++)
        ok = bridge_points(clusters, problem, own, best);
    for (int i = 0; ok && i < pairs; i++)
        costs[i] = best[i].least;
    ok = ok && sort_order(costs, pairs, order);
    for (int i = 0; ok && i < pairs; i++)
        ok = best[order[i]].from == best[order[i]].to ||
             VEC_PUSH(&clusters->bridges, best[order[i]]);
    return ok;
}

void clusters_free(Clusters *clusters) {
    VEC_FREE(&clusters->inner);
    VEC_FREE(&clusters->bridges);
    arena_free(&clusters->arena);
}
