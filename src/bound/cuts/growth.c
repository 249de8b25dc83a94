#include "bound/cuts/growth.h"

#include "base/tolerance.h"

enum {
    INSIDE = -1
};

typedef struct GrowthNode {
    float crossing[SIDE_COUNT]; /* the value of the arcs into it, and of those out of it */
    float harm[SIDE_COUNT];     /* what its charge does to a set's need, in typical amounts */
    int first_tie;
    int place; /* on the frontier, plus 1; or INSIDE */
} GrowthNode;

/* An arc in use, from either end. */
typedef struct GrowthTie {
    int to;
    float value;
} GrowthTie;

typedef struct GrowthCandidate {
    float key, change; /* the change of the crossing value if it joins */
    int node;
} GrowthCandidate;

static void list_ties(Growth *growth, int node) {
    const CutLp *lp = growth->lp;
    GrowthNode *at = &growth->nodes[node];
    int ties = at->first_tie;
    for (int side = 0; side < SIDE_COUNT; side++) {
        const NodeLists *arcs = &lp->core_at[side];
        for (int i = arcs->first[node]; i < arcs->first[node + 1]; i++) {
            const CoreArc *arc = &lp->core.at[arcs->items.at[i]];
            int other = core_other_end(arc, node);
            at->crossing[side] += arc->value;
            if (arc->value > FIRST_ORDER_ZERO && other != lp->network->outside)
                growth->ties[ties++] = (GrowthTie){other, arc->value};
        }
    }
    at[1].first_tie = ties;
}

bool growth_init(Growth *growth, const CutLp *lp) {
    const Network *network = lp->network;
    int count = network->node_count, charged = 0;
    *growth = (Growth){.lp = lp, .work = 2 * (int64_t)lp->core.count};
    growth->members = ARENA_NEW(&growth->arena, int, count);
    growth->nodes = ARENA_NEW(&growth->arena, GrowthNode, count + 1);
    growth->ties = ARENA_NEW(&growth->arena, GrowthTie, 2 * (size_t)lp->core.count);
    growth->frontier = ARENA_NEW(&growth->arena, GrowthCandidate, count);
    if (growth->arena.failed)
        return false;
    double amounts = 0;
    for (int node = 0; node < count; node++) {
        charged += network->charge[node] != 0;
        amounts += 2 * (double)-MIN(network->charge[node], 0);
    }
    for (int node = 0; node < count; node++) {
        double charge = (double)network->charge[node] * charged / MAX(amounts, 1);
        growth->nodes[node].harm[SIDE_IN] = (float)charge;
        growth->nodes[node].harm[SIDE_OUT] = (float)(charge * (2 * lp->unused[node] - 1));
        list_ties(growth, node);
    }
    return true;
}

bool growth_copy(Growth *copy, const Growth *growth) {
    int count = growth->lp->network->node_count;
    *copy = (Growth){.lp = growth->lp, .ties = growth->ties, .work = count / 4};
    copy->members = ARENA_NEW(&copy->arena, int, count);
    copy->nodes = ARENA_NEW(&copy->arena, GrowthNode, count + 1);
    copy->frontier = ARENA_NEW(&copy->arena, GrowthCandidate, count);
    return !copy->arena.failed &&
           memcpy(copy->nodes, growth->nodes, sizeof *copy->nodes * ((size_t)count + 1));
}

void growth_free(Growth *growth) {
    arena_free(&growth->arena);
}

void growth_restart(Growth *growth, Side side) {
    for (int i = 0; i < growth->totals.size; i++)
        growth->nodes[growth->members[i]].place = 0;
    for (int i = 0; i < growth->frontier_count; i++)
        growth->nodes[growth->frontier[i].node].place = 0;
    growth->frontier_count = 0;
    growth->side = side;
    growth->totals = (SetTotals){.least_unused = 1, .hash = hash_of_side(side)};
    double draw = random_real(&growth->random);
    growth->greed = (float)(0.9 * draw * draw);
    growth->noise = (float)(0.6 * random_real(&growth->random));
}

static void add_to_totals(Growth *growth, int node, double change) {
    SetTotals *totals = &growth->totals;
    int64_t charge = growth->lp->network->charge[node];
    growth->members[totals->size++] = node;
    totals->crossing += change;
    totals->charge += charge;
    totals->hash += hash_of_member(node);
    totals->has_demand |= charge < 0;
    if (charge > 0) {
        totals->unused += (double)charge * growth->lp->unused[node];
        totals->least_unused = MIN(totals->least_unused, growth->lp->unused[node]);
    }
}

static void approach(Growth *growth, GrowthTie tie) {
    GrowthNode *at = &growth->nodes[tie.to];
    if (at->place == 0) {
        float change = at->crossing[growth->side];
        float key = change + growth->greed * at->harm[growth->side] +
                    growth->noise * (float)random_real(&growth->random);
        growth->frontier[growth->frontier_count++] = (GrowthCandidate){key, change, tie.to};
        at->place = growth->frontier_count;
    }
    if (at->place != INSIDE) {
        growth->frontier[at->place - 1].key -= tie.value;
        growth->frontier[at->place - 1].change -= tie.value;
    }
}

void growth_add(Growth *growth, int node) {
    GrowthNode *at = &growth->nodes[node];
    double change = at->crossing[growth->side];
    if (at->place > 0) {
        GrowthCandidate *hole = &growth->frontier[at->place - 1];
        change = hole->change;
        *hole = growth->frontier[--growth->frontier_count];
        growth->nodes[hole->node].place = at->place;
    }
    at->place = INSIDE;
    add_to_totals(growth, node, change);
    for (int i = at->first_tie; i < at[1].first_tie; i++)
        approach(growth, growth->ties[i]);
    growth->work += 6 + at[1].first_tie - at->first_tie;
}

int growth_next(Growth *growth) {
    int best = -1;
    float least = INFINITY;
    for (int i = 0; i < growth->frontier_count; i++) {
        GrowthCandidate candidate = growth->frontier[i];
        best = candidate.key < least ? candidate.node : best;
        least = MIN(candidate.key, least);
    }
    growth->work += growth->frontier_count / 5;
    return best;
}
