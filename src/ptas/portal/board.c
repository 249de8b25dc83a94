#include "ptas/portal/board.h"

#include "base/union_find.h"

/* How fast the chance that a state uses an arc falls with its floor, in thresholds. */
#define FLOOR_DECAY 3

/* A portal, for judging shifts. */
typedef struct {
    int tail, head; /* sites */
    double freedom; /* the logarithm of the factor by which it multiplies a table's states */
} Chance;
typedef VEC(Chance) ChanceList;

static bool is_portal(const Prices *prices, const Pick *pick) {
    return pick->tail != STAYS_OUT && pick->tail != prices->rooted->root;
}

/* Lists a site for each node that an arc within the threshold enters, and marks the node. */
static bool list_sites(Board *board, const Floors *floors, double threshold, IntVec *sites) {
    const Prices *prices = board->prices;
    const RootedQuery *rooted = prices->rooted;
    for (int node = 0; node < rooted->node_count; node++) {
        for (int i = prices->first[node]; i < prices->first[node + 1]; i++)
            if (prices->picks.at[i].tail != STAYS_OUT && floors->of[i] <= threshold)
                board->leaf_of[node] = 0;
        if (board->leaf_of[node] == 0 && !VEC_PUSH(sites, rooted_site(rooted, node)))
            return false;
        if (board->leaf_of[node] < 0 && node != rooted->root)
            board->base +=
                rooted->required[node] ? INFINITY : prices->picks.at[prices->first[node]].reduced;
    }
    return true;
}

static bool is_live(const Board *board, const Floors *floors, double threshold, int index) {
    const Pick *pick = &board->prices->picks.at[index];
    return floors->of[index] <= threshold && board->leaf_of[pick->head] >= 0 &&
           (!is_portal(board->prices, pick) || board->leaf_of[pick->tail] >= 0);
}

static bool list_chances(const Board *board, const Floors *floors, double threshold,
                         ChanceList *chances) {
    const Prices *prices = board->prices;
    for (int i = 0; i < prices->picks.count; i++) {
        const Pick *pick = &prices->picks.at[i];
        if (!is_portal(prices, pick) || !is_live(board, floors, threshold, i))
            continue;
        Chance chance = {rooted_site(prices->rooted, pick->tail),
                         rooted_site(prices->rooted, pick->head),
                         log1p(exp(-FLOOR_DECAY * floors->of[i] / threshold))};
        if (!VEC_PUSH(chances, chance))
            return false;
    }
    return true;
}

/* The logarithm of a guess at the states of all cells. `sums` has room for each cell. */
static double guess_states(const Dissection *dissection, const ChanceList *chances, double *sums,
                           int *parents, int *leaves) {
    int count = dissection->cells.count;
    for (int cell = 0; cell < count; cell++) {
        const Cell *at = &dissection->cells.at[cell];
        sums[cell] = 0;
        if (at->kind == CELL_LEAF)
            leaves[at->first] = cell;
        else
            parents[at->child] = parents[at->child + 1] = cell;
    }
    for (int i = 0; i < chances->count; i++)
        for (int a = leaves[dissection->rank[chances->at[i].tail]],
                 b = leaves[dissection->rank[chances->at[i].head]];
             a != b; a = parents[a]) {
            if (a < b)
                SWAP(int, a, b);
            sums[a] += chances->at[i].freedom;
        }
    double most = 0, total = 0;
    for (int cell = 0; cell < count; cell++)
        most = MAX(most, sums[cell]);
    for (int cell = 0; cell < count; cell++)
        total += sums[cell] > most - 10 ? exp(sums[cell] - most) : 0;
    return most + log(total);
}

static bool choose_shift(Board *board, const IntVec *sites, const ChanceList *chances, int shifts,
                         Random *random, Budget *budget) {
    Arena arena = {0};
    double *sums = ARENA_NEW(&arena, double, 2 * (size_t)sites->count), least = INFINITY;
    int *parents = ARENA_NEW(&arena, int, 2 * (size_t)sites->count);
    int *leaves = ARENA_NEW(&arena, int, sites->count);
    bool ok = !arena.failed;
    for (int shift = 0; ok && (shift == 0 || (shift < shifts && !budget->exhausted)); shift++) {
        Dissection trial;
        ok = dissection_build(&trial, board->prices->rooted->query->space, sites, false, random);
        double guess = ok ? guess_states(&trial, chances, sums, parents, leaves) : INFINITY;
        if (guess < least) {
            least = guess;
            SWAP(Dissection, board->dissection, trial);
        }
        dissection_free(&trial);
        budget_spend(budget, 50 * (int64_t)sites->count + 6 * (int64_t)chances->count);
    }
    arena_free(&arena);
    return ok;
}

static bool describe_cells(Board *board) {
    const RootedQuery *rooted = board->prices->rooted;
    const Dissection *dissection = &board->dissection;
    board->cells = ARENA_NEW(&board->arena, BoardCell, dissection->cells.count);
    if (!board->cells)
        return false;
    board->cells[0].parent = -1;
    for (int index = dissection->cells.count - 1; index >= 0; index--) {
        BoardCell *cell = &board->cells[index];
        if (dissection->cells.at[index].kind == CELL_LEAF) {
            cell->node = rooted->network.node_of[dissection_site(dissection, index)];
            cell->weight = rooted->weight[cell->node];
            board->leaf_of[cell->node] = index;
            continue;
        }
        BoardCell *children = &board->cells[dissection->cells.at[index].child];
        children[0].parent = children[1].parent = index;
        cell->weight = children[0].weight + children[1].weight;
    }
    return true;
}

static LivePick live_pick(const Board *board, int index) {
    const Pick *pick = &board->prices->picks.at[index];
    return (LivePick){index,
                      is_portal(board->prices, pick) ? board->leaf_of[pick->tail] : -1,
                      board->leaf_of[pick->head],
                      {.reduced = pick->reduced}};
}

static bool list_picks(Board *board, const Floors *floors, double threshold) {
    int cells = board->dissection.cells.count;
    IntVec keys = {0};
    IntLists by_cell = {0};
    bool ok = VEC_RESERVE(&keys, board->prices->picks.count);
    for (; ok && keys.count < board->prices->picks.count; keys.count++) {
        LivePick pick = live_pick(board, keys.count);
        keys.at[keys.count] = !is_live(board, floors, threshold, keys.count) ? -1
                              : pick.tail < 0                                ? pick.head
                                              : board_meeting(board, pick.tail, pick.head);
    }
    ok = ok && int_lists_group(&by_cell, &keys, cells) &&
         VEC_RESERVE(&board->picks, by_cell.items.count);
    for (int cell = 0; ok && cell < cells; cell++)
        board->cells[cell].first_pick = by_cell.first.at[cell];
    for (int i = 0; ok && i < by_cell.items.count; i++)
        board->picks.at[board->picks.count++] = live_pick(board, by_cell.items.at[i]);
    for (keys.count = 0; ok && keys.count < board->picks.count; keys.count++)
        keys.at[keys.count] = board->picks.at[keys.count].head;
    ok = ok && int_lists_group(&board->entering, &keys, cells);
    for (int i = 0; ok && i < keys.count; i++)
        keys.at[i] = board->picks.at[i].tail;
    ok = ok && int_lists_group(&board->leaving, &keys, cells);
    VEC_FREE(&keys);
    int_lists_free(&by_cell);
    return ok;
}

bool board_build(Board *board, const Floors *floors, double threshold, int shifts, Random *random,
                 Budget *budget) {
    *board = (Board){.prices = floors->prices};
    IntVec sites = {0};
    ChanceList chances = {0};
    board->leaf_of = sets_new(&board->arena, floors->prices->rooted->node_count);
    bool ok = board->leaf_of && list_sites(board, floors, threshold, &sites);
    if (ok && sites.count > 0 && board->base <= threshold)
        ok = list_chances(board, floors, threshold, &chances) &&
             choose_shift(board, &sites, &chances, shifts, random, budget) &&
             describe_cells(board) && list_picks(board, floors, threshold) &&
             board_place_cuts(board, budget);
    VEC_FREE(&sites);
    VEC_FREE(&chances);
    return ok;
}

void board_free(Board *board) {
    dissection_free(&board->dissection);
    VEC_FREE(&board->picks);
    int_lists_free(&board->entering);
    int_lists_free(&board->leaving);
    arena_free(&board->arena);
}
