/* The base case: a node's own pick, with each set of arcs that may leave it in an optimal tree. */
#include "base/tolerance.h"
#include "ptas/portal/tables.h"

typedef struct {
    TableMaker *maker;
    const Problem *space;
    const int *leaving;
    int leaving_count;
    int own;                 /* the node's pick */
    int chosen[LONGEST_KEY]; /* leaving portals, in rising order */
    int count;
} Fan;

static const Pick *pick_of(const Fan *fan, int live) {
    const Board *board = fan->maker->board;
    return &board->prices->picks.at[board->picks.at[live].pick];
}

/* An optimal tree is a minimum spanning tree of its nodes. So it has two links of a node only if
 * the pair of their far ends is no cheaper than either. */
static bool may_join(Fan *fan, int portal) {
    const Pick *arc = pick_of(fan, portal), *own = pick_of(fan, fan->own);
    budget_spend(&fan->maker->budget, (fan->space->lon_lat ? 100 : 3) * (int64_t)(fan->count + 1));
    if (arc->head == own->tail || is_cheaper(problem_cost(fan->space, own->link.u, arc->link.v),
                                             MAX(own->link.cost, arc->link.cost)))
        return false;
    for (int i = 0; i < fan->count; i++) {
        Link other = pick_of(fan, fan->chosen[i])->link;
        if (is_cheaper(problem_cost(fan->space, other.v, arc->link.v),
                       MAX(other.cost, arc->link.cost)))
            return false;
    }
    return true;
}

/* A node that brings nothing is no end of a branch, and no mere bend in one. */
static bool is_needless(const Fan *fan) {
    const RootedQuery *rooted = fan->maker->board->prices->rooted;
    const Pick *own = pick_of(fan, fan->own);
    if (own->tail == STAYS_OUT || rooted->weight[own->head] > 0 || rooted->required[own->head] ||
        fan->count > 1)
        return false;
    if (fan->count == 0)
        return true;
    Link next = pick_of(fan, fan->chosen[0])->link;
    return is_cheaper(problem_cost(fan->space, own->link.u, next.v), own->link.cost + next.cost);
}

static void add_state(Fan *fan, double reduced) {
    TableMaker *maker = fan->maker;
    const RootedQuery *rooted = maker->board->prices->rooted;
    const Pick *own = pick_of(fan, fan->own);
    Draft draft = {.reduced = reduced, .descent.left = fan->own};
    if (own->tail != STAYS_OUT) {
        draft.weight = rooted->weight[own->head];
        draft.cost = own->link.cost + rooted->toll[own->head];
    }
    if (draft.weight < board_least_weight(maker->board, maker->cell) || is_needless(fan))
        return;
    PortalUse key[LONGEST_KEY];
    int place = 0, enters = maker->board->picks.at[fan->own].tail >= 0;
    while (place < fan->count && fan->chosen[place] < fan->own)
        place++;
    key[place] = portal_use(fan->own, ORIGIN_ENTERS);
    for (int i = 0; i < fan->count; i++)
        key[i + (enters && i >= place)] = portal_use(fan->chosen[i], enters ? place : ORIGIN_ROOT);
    int state = maker_state(maker, key, fan->count + enters);
    if (state >= 0)
        maker_add(maker, state, draft);
    maker_trim(maker);
    budget_spend(&maker->budget, 20);
}

static void spread(Fan *fan, int from, Tally tally) {
    TableMaker *maker = fan->maker;
    if (tally.reduced >= maker->ceiling)
        return;
    if (fan->count == LONGEST_KEY - 1) {
        maker->ceiling = tally.reduced;
        return;
    }
    add_state(fan, tally.reduced);
    for (int i = from; i < fan->leaving_count && !maker->failed && !maker->budget.exhausted; i++) {
        int portal = fan->leaving[i];
        Tally more = tally;
        tally_add(&more, &maker->board->picks.at[portal].tally,
                  maker->board->cells[maker->cell].duals);
        if (more.reduced >= maker->ceiling || !may_join(fan, portal))
            continue;
        fan->chosen[fan->count++] = portal;
        spread(fan, i + 1, more);
        fan->count--;
    }
}

static void set_hits(const Board *board, PricedTable *table) {
    for (int i = 0; i < table->states.count; i++) {
        const PricedState *state = &table->states.at[i];
        for (int entry = state->first_entry; entry < state->first_entry + state->entry_count;
             entry++) {
            HitSet hits = board->picks.at[table->descents.at[entry].left].tally.hits;
            for (int j = state->first_use; j < state->first_use + state->use_count; j++)
                hits = hits_union(hits, &board->picks.at[use_portal(table->uses.at[j])].tally.hits);
            table->entries.at[entry].tally.hits = hits;
        }
    }
}

void make_leaf_table(TableMaker *maker, PricedTable *table) {
    const Board *board = maker->board;
    const int *first = &board->leaving.first.at[maker->cell];
    Fan fan = {.maker = maker,
               .space = board->prices->rooted->query->space,
               .leaving = board->leaving.items.at + first[0],
               .leaving_count = first[1] - first[0]};
    first = &board->entering.first.at[maker->cell];
    for (int i = first[0]; i < first[1]; i++) {
        fan.own = board->entering.items.at[i];
        spread(&fan, pick_of(&fan, fan.own)->tail == STAYS_OUT ? fan.leaving_count : 0,
               board->picks.at[fan.own].tally);
    }
    maker_finish(maker, table);
    set_hits(board, table);
}
