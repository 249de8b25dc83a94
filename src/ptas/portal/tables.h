/* The tables of the priced DP. A state says which of a cell's portals are in use, and from which
 * entering portal each leaving one descends. Its entries are the cheapest ways to each weight. */
#ifndef GP2P_PTAS_PORTAL_TABLES_H
#define GP2P_PTAS_PORTAL_TABLES_H

#include "ptas/portal/board.h"

/* A portal in use, packed: its number, and below that its origin. The origin of a leaving portal is
 * the place of an entering one in the state's key. */
typedef uint32_t PortalUse;
enum {
    ORIGIN_BITS = 8,
    ORIGIN_ENTERS = (1 << ORIGIN_BITS) - 1,
    ORIGIN_ROOT = ORIGIN_ENTERS - 1,
    LONGEST_KEY = ORIGIN_ROOT,
    MOST_LIVE_PICKS = 1 << (32 - ORIGIN_BITS)
};

static inline PortalUse portal_use(int portal, int origin) {
    return (PortalUse)portal << ORIGIN_BITS | (PortalUse)origin;
}

static inline int use_portal(PortalUse use) {
    return (int)(use >> ORIGIN_BITS);
}

static inline int use_origin(PortalUse use) {
    return (int)(use & ORIGIN_ENTERS);
}

typedef struct {
    int first_use, use_count;     /* its key, by portal */
    int first_entry, entry_count; /* by reduced cost */
    double outside;               /* the least that the rest of a tree adds to that */
} PricedState;

typedef struct {
    int64_t weight; /* of the cell's nodes in the tree, up to the quota */
    double cost;    /* of their arcs and tolls */
    Tally tally;    /* of every pick with an end in the cell, and of the weight beyond the quota */
} Entry;

/* Where an entry comes from: an entry of each child, or in a leaf the pick `left`. */
typedef struct {
    int left, right;
} Descent;

typedef VEC(PortalUse) UseList;

typedef struct {
    VEC(PricedState) states; /* by the reduced cost of their first entries */
    UseList uses;
    VEC(Entry) entries;
    VEC(Descent) descents; /* of the entries; they outlive the rest */
} PricedTable;

/* An entry of a table that is being made. */
typedef struct {
    int64_t weight;
    double cost, reduced;
    Descent descent;
} Draft;

typedef struct {
    int first_use, use_count;
    int first_draft, draft_count, room; /* by weight */
    uint32_t hash;
} DraftState;

/* One cell's table in the making. When it outgrows its limits, it lowers its ceiling. */
typedef struct {
    const Board *board;
    int cell;
    double ceiling; /* every entry with less reduced cost is made, or a better one */
    int most_states, most_drafts;
    int crossings; /* the most portals of the cell's own cut in one tree */
    Budget budget;
    bool crossed_too_often, failed;

    VEC(DraftState) states;
    UseList uses;
    VEC(Draft) drafts;
    int draft_count; /* without the gaps */
    IntVec slots;    /* a hash table of states plus one */
} TableMaker;

/* The state with this key, which is made if it is new, or -1 without memory. */
int maker_state(TableMaker *maker, const PortalUse *key, int length);
/* Keeps a draft unless the state has one that is as heavy and as cheap. */
void maker_add(TableMaker *maker, int index, Draft draft);
/* Keeps the maker within its limits. States change their numbers. */
void maker_trim(TableMaker *maker);
/* Fills in the table, but for its entries' hits, and frees the maker's lists. */
void maker_finish(TableMaker *maker, PricedTable *table);

/* The base case and the recurrence. */
void make_leaf_table(TableMaker *maker, PricedTable *table);
void make_joined_table(TableMaker *maker, const PricedTable *children, PricedTable *table);

/* Keeps the entries that stay below the ceiling with their state's outside. */
void table_keep_below(PricedTable *table, double ceiling);
/* Keeps so many states, by that sum. If it drops any, `ceiling` receives the least of them. Returns
 * false without memory. */
bool table_keep_best(PricedTable *table, int count, double *ceiling);
size_t table_bytes(const PricedTable *table);
/* Frees all but the descents. */
void table_retire(PricedTable *table);
/* For ASSERT: whether the keys and the entries of a cell's table are what this file says. */
bool table_is_valid(const PricedTable *table, const Board *board, int cell);

static inline double state_least(const PricedTable *table, const PricedState *state) {
    return table->entries.at[state->first_entry].tally.reduced;
}

/* The least weight in a cell with which the rest can still make up the quota. */
static inline int64_t board_least_weight(const Board *board, int cell) {
    return board->prices->rooted->quota - (board->cells[0].weight - board->cells[cell].weight);
}

#endif
