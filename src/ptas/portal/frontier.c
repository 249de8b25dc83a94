/* A pick adds the more to a tally, the more that holds already. So a cell adds to a state of its
 * neighbour at least its own tally, less that of the portals between them. */
#include "ptas/portal/frontier.h"

#include "base/parallel.h"

/* The least that a cell adds, among its states with some portals to one neighbour. */
typedef struct {
    uint64_t hash; /* of the neighbour and the portals, and not 0; a collision only weakens it */
    double adds;
} Message;

/* One cell of the frontier. */
typedef struct {
    IntVec neighbours;
    Message *messages; /* a hash table */
    uint64_t mask;
    int message_count;
    int64_t work;
    bool failed;
} Post;

/* A state's portals to one neighbour. */
typedef struct {
    uint64_t hash;
    Tally tally;
} Border;

typedef struct {
    Frontier *frontier;
    Post *posts;
    int (*sides)[2]; /* for each portal, the places of its head's cell among its tail's neighbours
                        and the reverse */
    double ceiling;
    Arena arena;
} Exchange;

static int place_among(Post *post, int neighbour) {
    for (int i = 0; i < post->neighbours.count; i++)
        if (post->neighbours.at[i] == neighbour)
            return i;
    post->failed |= !VEC_PUSH(&post->neighbours, neighbour);
    return post->neighbours.count - 1;
}

static bool find_neighbours(Exchange *exchange) {
    const Frontier *frontier = exchange->frontier;
    const Board *board = frontier->board;
    bool failed = false;
    for (int i = 0; i < board->picks.count; i++) {
        const LivePick *pick = &board->picks.at[i];
        frontier->least_with[i] = 0;
        if (pick->tail < 0 || frontier->owner[pick->tail] == frontier->owner[pick->head])
            continue;
        frontier->least_with[i] = INFINITY;
        int ends[2] = {frontier->owner[pick->tail], frontier->owner[pick->head]};
        for (int end = 0; end < 2; end++) {
            exchange->sides[i][end] = place_among(&exchange->posts[ends[end]], ends[!end]);
            failed |= exchange->posts[ends[end]].failed;
        }
    }
    return !failed;
}

static Message *find_message(const Post *post, uint64_t hash) {
    uint64_t slot = hash >> 20;
    while (post->messages[slot & post->mask].hash && post->messages[slot & post->mask].hash != hash)
        slot++;
    return &post->messages[slot & post->mask];
}

static bool make_room(Post *post, int more) {
    if (2 * ((uint64_t)post->message_count + more) < post->mask)
        return true;
    Post old = *post;
    while (post->mask < 4 * ((uint64_t)post->message_count + more + 1))
        post->mask = 2 * post->mask + 1;
    post->messages = calloc(post->mask + 1, sizeof *post->messages);
    for (uint64_t i = 0; post->messages && old.messages && i <= old.mask; i++)
        if (old.messages[i].hash)
            *find_message(post, old.messages[i].hash) = old.messages[i];
    free(old.messages);
    return post->messages != NULL;
}

/* Odd, and it stays so as portals are added. */
static uint64_t hash_of_receiver(int place) {
    return 2 * random_mix((uint64_t)place, 1) + 1;
}

static uint64_t hash_of_portal(int portal) {
    return 2 * random_mix((uint64_t)portal, 0);
}

static int neighbour_at(const Exchange *exchange, PortalUse use) {
    return exchange->sides[use_portal(use)][use_origin(use) == ORIGIN_ENTERS];
}

static void post_state(Exchange *exchange, int place, const PricedState *state, Border *borders) {
    const Board *board = exchange->frontier->board;
    int cell = exchange->frontier->cells.at[place];
    const PricedTable *table = &exchange->frontier->tables[cell];
    Post *post = &exchange->posts[place];
    for (int i = 0; i < post->neighbours.count; i++)
        borders[i] = (Border){.hash = hash_of_receiver(post->neighbours.at[i])};
    for (int i = state->first_use; i < state->first_use + state->use_count; i++) {
        int portal = use_portal(table->uses.at[i]);
        Border *border = &borders[neighbour_at(exchange, table->uses.at[i])];
        border->hash += hash_of_portal(portal);
        tally_add(&border->tally, &board->picks.at[portal].tally, board->cells[cell].duals);
    }
    for (int i = 0; i < post->neighbours.count; i++) {
        Message *message = find_message(post, borders[i].hash);
        double adds = state_least(table, state) - borders[i].tally.reduced;
        post->message_count += !message->hash;
        *message = (Message){borders[i].hash, message->hash ? MIN(message->adds, adds) : adds};
    }
    post->work += 2 * (int64_t)(post->neighbours.count + state->use_count);
}

static void post_table(void *context, int place) {
    Exchange *exchange = context;
    const PricedTable *table = &exchange->frontier->tables[exchange->frontier->cells.at[place]];
    Post *post = &exchange->posts[place];
    Border *borders = calloc((size_t)post->neighbours.count + 1, sizeof *borders);
    post->failed = !borders || !make_room(post, 0);
    for (int i = 0; i < table->states.count && !post->failed; i++) {
        post->failed = !make_room(post, post->neighbours.count);
        if (!post->failed)
            post_state(exchange, place, &table->states.at[i], borders);
    }
    free(borders);
}

/* `hashes` has room for each neighbour. */
static double bound_outside(const Exchange *exchange, int place, const PortalUse *key, int length,
                            uint64_t *hashes) {
    const Post *post = &exchange->posts[place];
    double outside = 0;
    for (int i = 0; i < post->neighbours.count; i++)
        hashes[i] = hash_of_receiver(place);
    for (int i = 0; i < length; i++)
        hashes[neighbour_at(exchange, key[i])] += hash_of_portal(use_portal(key[i]));
    for (int i = 0; i < post->neighbours.count; i++) {
        const Post *sender = &exchange->posts[post->neighbours.at[i]];
        const Message *message = find_message(sender, hashes[i]);
        if (!message->hash)
            return INFINITY;
        outside = MAX(outside, message->adds);
    }
    return outside;
}

static void narrow_table(void *context, int place) {
    Exchange *exchange = context;
    double ceiling = exchange->ceiling;
    PricedTable *table = &exchange->frontier->tables[exchange->frontier->cells.at[place]];
    Post *post = &exchange->posts[place];
    uint64_t *hashes = calloc((size_t)post->neighbours.count + 1, sizeof *hashes);
    post->failed = !hashes;
    for (int i = 0; hashes && i < table->states.count; i++) {
        PricedState *state = &table->states.at[i];
        double outside = bound_outside(exchange, place, table->uses.at + state->first_use,
                                       state->use_count, hashes);
        state->outside = MAX(state->outside, outside);
        for (int j = state->first_use; j < state->first_use + state->use_count; j++) {
            double *least = &exchange->frontier->least_with[use_portal(table->uses.at[j])];
            if (use_origin(table->uses.at[j]) == ORIGIN_ENTERS)
                *least = MIN(*least, state_least(table, state) + state->outside);
        }
        post->work += 2 * (int64_t)(post->neighbours.count + state->use_count) + state->entry_count;
    }
    table_keep_below(table, ceiling);
    free(hashes);
}

static bool have_failed(const Exchange *exchange) {
    bool failed = false;
    for (int place = 0; place < exchange->frontier->cells.count; place++)
        failed |= exchange->posts[place].failed;
    return failed;
}

bool frontier_narrow(Frontier *frontier, double ceiling, Budget *budget) {
    int count = frontier->cells.count;
    Exchange exchange = {.frontier = frontier, .ceiling = ceiling};
    exchange.posts = ARENA_NEW(&exchange.arena, Post, count);
    exchange.sides =
        arena_alloc(&exchange.arena, (size_t)frontier->board->picks.count, sizeof *exchange.sides);
    bool ok = !exchange.arena.failed && find_neighbours(&exchange);
    parallel_for(ok ? count : 0, frontier->threads, post_table, &exchange);
    ok = ok && !have_failed(&exchange);
    parallel_for(ok ? count : 0, frontier->threads, narrow_table, &exchange);
    ok = ok && !have_failed(&exchange);
    for (int place = 0; exchange.posts && place < count; place++) {
        budget->work += exchange.posts[place].work + 50;
        VEC_FREE(&exchange.posts[place].neighbours);
        free(exchange.posts[place].messages);
    }
    budget_spend(budget, frontier->board->picks.count);
    arena_free(&exchange.arena);
    return ok;
}
