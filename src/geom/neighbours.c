#include "geom/neighbours.h"

#include <stdatomic.h>

#include "base/parallel.h"
#include "base/union_find.h"

/* Asks for the site itself and one site more than the list holds, which gives the horizon. */
static void list_nearest(Neighbours *neighbours, int site, Neighbour *found) {
    int k = neighbours->k, *list = neighbours->nearest + (size_t)site * k, listed = 0;
    int count =
        kdtree_nearest(neighbours->tree, problem_position(neighbours->problem, site), k + 2, found);
    for (int i = 0; i < count && listed < k; i++)
        if (found[i].point != site)
            list[listed++] = found[i].point;
    neighbours->horizon[site] = count == k + 2 ? sqrt(found[k + 1].squared_distance) : INFINITY;
}

#define SITES_A_STEP 1024

typedef struct {
    Neighbours *neighbours;
    atomic_bool failed;
} NeighbourSearch;

static void list_some(void *context, int step) {
    NeighbourSearch *search = context;
    Neighbours *neighbours = search->neighbours;
    Neighbour *found = malloc(sizeof *found * ((size_t)neighbours->k + 2));
    int end = MIN((step + 1) * SITES_A_STEP, neighbours->problem->first_pendant);
    for (int site = step * SITES_A_STEP; found && site < end; site++)
        list_nearest(neighbours, site, found);
    if (!found)
        search->failed = true;
    free(found);
}

bool neighbours_find(Neighbours *neighbours, const Problem *problem, int k, int threads) {
    int count = problem->first_pendant;
    k = MAX(0, MIN(k, count - 1));
    *neighbours = (Neighbours){.problem = problem, .k = k};
    neighbours->tree = kdtree_build(problem->positions, count, problem->dimension);
    neighbours->nearest = ARENA_NEW(&neighbours->arena, int, (size_t)count *k);
    neighbours->horizon = ARENA_NEW(&neighbours->arena, double, count);
    if (!neighbours->tree || neighbours->arena.failed)
        return false;
    NeighbourSearch search = {neighbours, false};
    parallel_for(count / SITES_A_STEP + 1, threads, list_some, &search);
    return !search.failed;
}

void neighbours_free(Neighbours *neighbours) {
    kdtree_free(neighbours->tree);
    neighbours->tree = NULL;
    arena_free(&neighbours->arena);
}

typedef struct {
    Neighbours *neighbours;
    int *sets, *colours;
    int *used;       /* how many of a site's listed neighbours are in its own tree */
    double *nothing; /* past its list, a site has no foreign site nearer than this */
    Link *cheapest;  /* the way out of each tree, at its root */
} Boruvka;

static void exits_from_lists(Boruvka *state) {
    const Neighbours *neighbours = state->neighbours;
    for (int site = 0; site < neighbours->problem->first_pendant; site++) {
        const int *list = neighbours_of(neighbours, site);
        int colour = state->colours[site], at = state->used[site];
        while (at < neighbours->k && state->colours[list[at]] == colour)
            at++;
        state->used[site] = at;
        if (at == neighbours->k)
            continue;
        double distance = problem_distance(neighbours->problem, site, list[at]);
        if (distance < state->cheapest[colour].cost)
            state->cheapest[colour] = (Link){site, list[at], distance};
    }
}

static void exits_from_tree(Boruvka *state) {
    const Neighbours *neighbours = state->neighbours;
    bool painted = false;
    for (int site = 0; site < neighbours->problem->first_pendant; site++) {
        Link *exit = &state->cheapest[state->colours[site]];
        if (state->used[site] < neighbours->k || state->nothing[site] >= exit->cost)
            continue;
        if (!painted)
            kdtree_paint(neighbours->tree, state->colours);
        painted = true;
        Neighbour found =
            kdtree_nearest_foreign(neighbours->tree, problem_position(neighbours->problem, site),
                                   state->colours[site], exit->cost * exit->cost);
        if (found.point >= 0)
            *exit = (Link){site, found.point, sqrt(found.squared_distance)};
        state->nothing[site] = exit->cost;
    }
}

bool neighbours_spanning_tree(Neighbours *neighbours, LinkList *links) {
    int count = neighbours->problem->first_pendant;
    Arena arena = {0};
    Boruvka state = {neighbours,
                     sets_new(&arena, count),
                     ARENA_NEW(&arena, int, count),
                     ARENA_NEW(&arena, int, count),
                     ARENA_NEW(&arena, double, count),
                     ARENA_NEW(&arena, Link, count)};
    bool ok = !arena.failed && VEC_RESERVE(links, (int64_t)links->count + count);
    for (int site = 0; ok && site < count; site++)
        state.nothing[site] = neighbours->horizon[site];
    for (int trees = count; ok && trees > 1;) {
        for (int site = 0; site < count; site++) {
            state.colours[site] = sets_find(state.sets, site);
            if (state.colours[site] == site)
                state.cheapest[site].cost = INFINITY;
        }
        exits_from_lists(&state);
        exits_from_tree(&state);
        for (int site = 0; site < count; site++) {
            const Link *exit = &state.cheapest[site];
            if (state.colours[site] == site && sets_join(state.sets, exit->u, exit->v) >= 0) {
                links->at[links->count++] = *exit;
                trees--;
            }
        }
    }
    arena_free(&arena);
    return ok;
}
