#include "bound/cuts/growth.h"

#include "base/tolerance.h"

/* The frontier starts at place 1. What is written to place 0 does not count. */
enum {
    UNSEEN = -1,
    INSIDE = 0
};

typedef struct GrowthNode {
    float crossing[SIDE_COUNT]; /* the value of the arcs into it, and of those out of it */
    float harm[SIDE_COUNT];     /* what its charge does to a set's need, in typical amounts */
    double unused;              /* of its supply, */
    double unused_share;        /* and that as a share, which is 1 without a supply */
    int first_tie;
    int place; /* on the frontier, or UNSEEN or INSIDE */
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
        const CoreLists *arcs = &lp->core_at[side];
        for (const CoreEnd *end = core_begin(arcs, node); end < core_end(arcs, node); end++) {
            float value = lp->core.at[end->arc].value;
            at->crossing[side] += value;
            growth->ties[ties] = (GrowthTie){end->other, value};
            ties += (value > FIRST_ORDER_ZERO) & (end->other != lp->network->outside);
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
    growth->frontier = ARENA_NEW(&growth->arena, GrowthCandidate, count + 2);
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
        growth->nodes[node].unused = (double)MAX(network->charge[node], 0) * lp->unused[node];
        growth->nodes[node].unused_share = network->charge[node] > 0 ? lp->unused[node] : 1;
        growth->nodes[node].place = UNSEEN;
        list_ties(growth, node);
    }
    return true;
}

bool growth_copy(Growth *copy, const Growth *growth) {
    int count = growth->lp->network->node_count;
    *copy = (Growth){.lp = growth->lp, .ties = growth->ties, .work = count / 4};
    copy->members = ARENA_NEW(&copy->arena, int, count);
    copy->nodes = ARENA_NEW(&copy->arena, GrowthNode, count + 1);
    copy->frontier = ARENA_NEW(&copy->arena, GrowthCandidate, count + 2);
    return !copy->arena.failed &&
           memcpy(copy->nodes, growth->nodes, sizeof *copy->nodes * ((size_t)count + 1));
}

void growth_free(Growth *growth) {
    arena_free(&growth->arena);
}

void growth_restart(Growth *growth, Side side) {
    for (int i = 0; i < growth->totals.size; i++)
        growth->nodes[growth->members[i]].place = UNSEEN;
    for (int i = 1; i <= growth->frontier_count; i++)
        growth->nodes[growth->frontier[i].node].place = UNSEEN;
    growth->frontier_count = 0;
    growth->side = side;
    growth->totals = (SetTotals){.least_unused = 1, .hash = hash_of_side(side)};
    growth->salt = random_bits(&growth->random) | 1;
    double draw = random_real(&growth->random);
    growth->greed = (float)(0.9 * draw * draw);
    growth->noise = (float)(0.6 * random_real(&growth->random));
}

static void add_to_totals(Growth *growth, int node, double change) {
    SetTotals *totals = &growth->totals;
    const GrowthNode *at = &growth->nodes[node];
    int64_t charge = growth->lp->network->charge[node];
    growth->members[totals->size++] = node;
    totals->crossing += change;
    totals->charge += charge;
    totals->hash += hash_of_member(node);
    totals->has_demand |= charge < 0;
    totals->unused += at->unused;
    totals->least_unused = MIN(totals->least_unused, at->unused_share);
}

/* Whether a neighbour is new, on the frontier or inside is hard to predict, so nothing branches on
 * it. */
static void approach_neighbours(Growth *growth, const GrowthNode *from) {
    GrowthCandidate *frontier = growth->frontier;
    int count = growth->frontier_count;
    Side side = growth->side;
    float greed = growth->greed, noise = growth->noise * 0x1p-16F;
    for (const GrowthTie *tie = growth->ties + from->first_tie,
                         *end = growth->ties + from[1].first_tie;
         tie < end; tie++) {
        GrowthNode *at = &growth->nodes[tie->to];
        int place = at->place, fresh = place == UNSEEN;
        float change = at->crossing[side], value = tie->value;
        float chance = (float)(int)(growth->salt * (uint32_t)(tie->to + 1) >> 16);
        frontier[count + 1] =
            (GrowthCandidate){change + greed * at->harm[side] + noise * chance, change, tie->to};
        count += fresh;
        at->place = place += -fresh & (count + 1);
        frontier[place].key -= value;
        frontier[place].change -= value;
    }
    growth->frontier_count = count;
}

void growth_add(Growth *growth, int node) {
    GrowthNode *at = &growth->nodes[node];
    double change = at->crossing[growth->side];
    if (at->place > 0) {
        GrowthCandidate *hole = &growth->frontier[at->place];
        change = hole->change;
        *hole = growth->frontier[growth->frontier_count--];
        growth->nodes[hole->node].place = at->place;
    }
    at->place = INSIDE;
    add_to_totals(growth, node, change);
    approach_neighbours(growth, at);
    growth->work += 6 + at[1].first_tie - at->first_tie;
}

int growth_next(Growth *growth) {
    int best = -1;
    float least = INFINITY;
    for (int i = 1; i <= growth->frontier_count; i++) {
        GrowthCandidate candidate = growth->frontier[i];
        best = candidate.key < least ? candidate.node : best;
        least = MIN(candidate.key, least);
    }
    growth->work += growth->frontier_count / 5;
    return best;
}
