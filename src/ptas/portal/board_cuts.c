/* Bits for the cuts, the greatest duals first. A cut needs its bit in the cells between the ends of
 * the picks that hit it and the least cell that holds them all. One that finds no bit free there is
 * left out: its term is never negative, so the DP only prunes less. */
#include "base/sort.h"
#include "base/union_find.h"
#include "ptas/portal/board.h"

typedef struct {
    Board *board;
    int *live;           /* for each of the prices' picks, its number on the board or -1 */
    HitSet *taken;       /* for each cell */
    int *mark;           /* for each cell, the last cut that needed it */
    IntVec picks, cells; /* of the cut at hand */
    Arena arena;
} Placing;

static void mark_way_up(Placing *placing, int cut, int cell, int top) {
    for (; cell >= top && placing->mark[cell] != cut; cell = placing->board->cells[cell].parent) {
        placing->mark[cell] = cut;
        placing->cells.at[placing->cells.count++] = cell;
    }
}

/* Lists the cells that need the cut, and returns the highest. */
static int list_cells(Placing *placing, int cut) {
    const Board *board = placing->board;
    int top = board->picks.at[placing->picks.at[0]].head;
    for (int i = 0; i < placing->picks.count; i++) {
        const LivePick *pick = &board->picks.at[placing->picks.at[i]];
        top = board_meeting(board, top, pick->head);
        top = pick->tail < 0 ? top : board_meeting(board, top, pick->tail);
    }
    placing->cells.count = 0;
    for (int i = 0; i < placing->picks.count; i++) {
        mark_way_up(placing, cut, board->picks.at[placing->picks.at[i]].head, top);
        mark_way_up(placing, cut, board->picks.at[placing->picks.at[i]].tail, top);
    }
    return top;
}

static void give_bit(Placing *placing, int cut, double dual) {
    Board *board = placing->board;
    int top = list_cells(placing, cut), word = 0;
    HitSet taken = {{0}}, own = {{0}};
    for (int i = 0; i < placing->cells.count; i++)
        taken = hits_union(taken, &placing->taken[placing->cells.at[i]]);
    while (word < HIT_WORDS && taken.word[word] == UINT64_MAX)
        word++;
    if (word == HIT_WORDS)
        return;
    int bit = __builtin_ctzll(~taken.word[word]);
    float rounded = (float)fmin(dual, FLT_MAX);
    own.word[word] = UINT64_C(1) << bit;
    for (int i = 0; i < placing->cells.count; i++) {
        int cell = placing->cells.at[i];
        placing->taken[cell] = hits_union(placing->taken[cell], &own);
        board->cells[cell].duals[64 * word + bit] =
            rounded > dual ? nextafterf(rounded, 0) : rounded;
    }
    board->cells[top].closing = hits_union(board->cells[top].closing, &own);
    for (int i = 0; i < placing->picks.count; i++) {
        Tally *tally = &board->picks.at[placing->picks.at[i]].tally;
        tally->hits = hits_union(tally->hits, &own);
    }
}

static void place_cut(Placing *placing, int index) {
    Board *board = placing->board;
    const Prices *prices = board->prices;
    const Cut *cut = &prices->pool.cuts.at[index];
    bool one_head = true;
    placing->picks.count = 0;
    for (int i = prices->hits.first.at[index]; i < prices->hits.first.at[index + 1]; i++) {
        int live = placing->live[prices->hits.items.at[i]];
        if (live < 0)
            continue;
        placing->picks.at[placing->picks.count++] = live;
        one_head &= board->picks.at[live].head == board->picks.at[placing->picks.at[0]].head;
    }
    int witness = cut_witness(&prices->pool, cut);
    if (witness >= 0 && board->leaf_of[witness] < 0) {
        /* The witness stays out, so each arc is a second hit. */
        for (int i = 0; i < placing->picks.count; i++)
            board->picks.at[placing->picks.at[i]].tally.reduced += cut->dual;
    } else if (!one_head) {
        give_bit(placing, index, cut->dual);
    }
}

bool board_place_cuts(Board *board, Budget *budget) {
    const Prices *prices = board->prices;
    int cuts = prices->pool.cuts.count, cells = board->dissection.cells.count;
    Placing placing = {.board = board};
    placing.live = sets_new(&placing.arena, prices->picks.count);
    placing.taken = ARENA_NEW(&placing.arena, HitSet, cells);
    placing.mark = sets_new(&placing.arena, cells);
    placing.picks.at = ARENA_NEW(&placing.arena, int, board->picks.count);
    placing.cells.at = ARENA_NEW(&placing.arena, int, cells);
    double *duals = ARENA_NEW(&placing.arena, double, cuts);
    int *order = ARENA_NEW(&placing.arena, int, cuts);
    bool ok = !placing.arena.failed;
    for (int i = 0; ok && i < board->picks.count; i++)
        placing.live[board->picks.at[i].pick] = i;
    for (int i = 0; ok && i < cuts; i++)
        duals[i] = prices->pool.cuts.at[i].dual;
    ok = ok && sort_order(duals, cuts, order);
    for (int i = cuts - 1; ok && i >= 0 && duals[order[i]] > 0; i--)
        place_cut(&placing, order[i]);
    budget_spend(budget, 3 * (int64_t)prices->hits.items.count + 100 * (int64_t)cells);
    arena_free(&placing.arena);
    return ok;
}
