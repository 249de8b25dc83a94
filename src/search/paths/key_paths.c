/* Moves are made from the leaves up, against the tree as it stood before the pass. They stay valid
 * together because no path may end in a subtree that has moved, and no node may go at which a new
 * path ends. */
#include "search/paths/moves.h"
#include "search/paths/reconnect.h"

enum {
    PINNED = 1,  /* an earlier move relies on it */
    CHANGED = 2, /* its subtree's charge is out of date */
    UNLINKED = 4 /* the link to its parent is gone */
};

typedef struct {
    Rooted *forest;
    Bridges bridges;
    Move move;
    uint8_t *state; /* for each node */
} KeyPathPass;

/* Tries the moves at a key node that is no root. Returns whether it made one. */
typedef bool Attempt(KeyPathPass *pass, int key);

static void pin(KeyPathPass *pass, int node) {
    pass->state[node] |= PINNED;
    for (; node >= 0 && !(pass->state[node] & CHANGED); node = pass->forest->nodes[node].parent)
        pass->state[node] |= CHANGED;
}

static void record_move(KeyPathPass *pass) {
    Move *move = &pass->move;
    TreeNode *nodes = pass->forest->nodes, *top = &nodes[move->top];
    for (int i = 0; i < move->anchors.count; i++) {
        int anchor = move->anchors.at[i];
        pin(pass, anchor);
        if (nodes[anchor].root != top->root) {
            nodes[nodes[anchor].root].charge += top->charge;
            nodes[top->root].charge -= top->charge;
        }
    }
    pin(pass, top->parent);
    for (int i = 0; i < move->removed.count; i++)
        pass->state[move->removed.at[i]] |= UNLINKED;
    for (int i = 0; i < move->lower.count; i++)
        pass->state[move->lower.at[i]] |= UNLINKED;
    for (int node = move->top; node < top->end;) {
        if (move->closed[node])
            node = nodes[node].end;
        else
            move->closed[node++] = true;
    }
}

/* Takes out the key path above a key node, which either goes too or heads a piece. Returns whether
 * earlier moves allow that. */
static bool remove_path(KeyPathPass *pass, int key, bool with_key) {
    Move *move = &pass->move;
    move->saving += pass->forest->nodes[key].length;
    for (int node = pass->forest->nodes[key].top; node < key + with_key; node++) {
        if (pass->state[node] & PINNED)
            return false;
        move->failed |= !VEC_PUSH(&move->removed, node);
    }
    move->failed |= !with_key && !VEC_PUSH(&move->lower, key);
    return !move->failed;
}

static bool remove_junction(KeyPathPass *pass, int key) {
    const TreeNode *nodes = pass->forest->nodes;
    if (pass->forest->network->charge[nodes[key].site] != 0)
        return false;
    move_begin(&pass->move, nodes[key].top);
    bool allowed = remove_path(pass, key, true);
    for (int child = key + 1; allowed && child < nodes[key].end; child = nodes[child].end)
        allowed = remove_path(pass, nodes[child].key, false);
    return allowed;
}

static void offer_known(KeyPathPass *pass, int bridge) {
    if (bridge >= 0)
        move_offer(&pass->move, pass->bridges.all.at[bridge]);
}

static bool exchange_path(KeyPathPass *pass, int key) {
    Move *move = &pass->move;
    move_begin(move, pass->forest->nodes[key].top);
    move->may_leave = !(pass->state[move->top] & CHANGED);
    if (!remove_path(pass, key, false))
        return false;
    offer_known(pass, pass->bridges.of[key].past_path);
    return move_join_by_tree(move);
}

static bool eliminate_junction(KeyPathPass *pass, int key) {
    Move *move = &pass->move;
    if (!remove_junction(pass, key))
        return false;
    for (int i = 0; i < move->lower.count; i++)
        offer_known(pass, pass->bridges.of[move->lower.at[i]].past_node);
    for (int i = pass->bridges.of[key].across; i >= 0; i = pass->bridges.all.at[i].next)
        offer_known(pass, i);
    return move_join_by_tree(move);
}

static bool eliminate_or_exchange(KeyPathPass *pass, int key) {
    return eliminate_junction(pass, key) || exchange_path(pass, key);
}

static bool move_junction(KeyPathPass *pass, int key) {
    return remove_junction(pass, key) && pass->move.lower.count == 2 &&
           move_join_by_star(&pass->move);
}

static bool sweep(KeyPathPass *pass, Voronoi *voronoi, Attempt *attempt, IntVec *links, int *moves,
                  Budget *budget) {
    const Rooted *forest = pass->forest;
    Move *move = &pass->move;
    bool ok = move_init(move, voronoi);
    pass->state = ARENA_NEW(&move->arena, uint8_t, forest->count);
    ok = ok && pass->state;
    for (int key = forest->count - 1; ok && key >= 0 && budget_spend(budget, move->work); key--) {
        move->work = 0;
        if (rooted_is_key(forest, key) && forest->nodes[key].parent >= 0 && attempt(pass, key)) {
            record_move(pass);
            ++*moves;
        }
        ok = !move->failed;
    }
    for (int node = 0; ok && node < forest->count; node++)
        if (forest->nodes[node].parent >= 0 && !(pass->state[node] & UNLINKED))
            ok = VEC_PUSH(&move->added, forest->nodes[node].link);
    if (ok)
        SWAP(IntVec, *links, move->added);
    move_free(move);
    return ok;
}

bool replace_key_paths(Rooted *forest, Voronoi *voronoi, IntVec *links, int *moves,
                       Budget *budget) {
    KeyPathPass pass = {.forest = forest};
    bool ok = bridges_find(&pass.bridges, voronoi, budget) &&
              sweep(&pass, voronoi, eliminate_or_exchange, links, moves, budget);
    bridges_free(&pass.bridges);
    return ok;
}

bool move_junctions(Rooted *forest, Voronoi *voronoi, IntVec *links, int *moves, Budget *budget) {
    KeyPathPass pass = {.forest = forest};
    return sweep(&pass, voronoi, move_junction, links, moves, budget);
}
