/* The blocks share one price of unused supply, so that the surplus is paid for once. A trial on one
 * block, with its part of the surplus, finds that price and the shares of the arcs between blocks.
 */
#include "bound/block.h"
#include "bound/cuts/cut_lp.h"
#include "bound/cuts/cutting_planes.h"

enum {
    TRIAL_ROUNDS = 8,
    MOST_ROUNDS = 100
};

typedef struct {
    Blocks blocks;
    WarmStart start;
    double in_share;
    Sum value; /* summed over the blocks */
    int rounds;
} Tour;

static double share_of_surplus(const Network *block) {
    double supply = 0, surplus = (double)block->surplus;
    for (int node = 0; node < block->node_count; node++)
        supply += (double)MAX(block->charge[node], 0);
    return surplus * supply / (surplus + (double)block->demand);
}

static bool run_trial(Tour *tour, Budget *budget) {
    Network block;
    CutLp lp = {0};
    bool ok = blocks_network(&tour->blocks, tour->blocks.count / 3, 0.5, &block) &&
              cut_lp_start(&lp, &block, tour->start.rule, tour->start.price, budget);
    /* The priced quota has searched the whole network for its price. */
    lp.spare = ok && tour->start.rule != RAISE_PRIZES ? share_of_surplus(&block) : 0;
    while (ok && lp.round < TRIAL_ROUNDS && !lp.too_large && !budget_exhausted(budget))
        ok = cut_lp_round(&lp, budget);
    double depth = lp.depth[SIDE_IN] + lp.depth[SIDE_OUT];
    tour->in_share = depth > 0 ? lp.depth[SIDE_IN] / depth : 0.5;
    tour->start.price = lp.price;
    cut_lp_free(&lp);
    network_free(&block);
    return ok;
}

/* A round that is cut short proves nothing, so one starts only if the block's part of the budget
 * covers half of it, and then may overdraw that part. */
static bool add_block(Tour *tour, int index, Budget *budget) {
    Network block;
    CutLp lp = {0};
    double kept = budget_work_left(budget) * (1 - 1 / (tour->blocks.count - index + 0.5));
    bool ok = blocks_network(&tour->blocks, index, tour->in_share, &block);
    budget_spend(budget, 8 * (int64_t)block.arc_count);
    ok = ok && cut_lp_start(&lp, &block, tour->start.rule, tour->start.price, budget);
    double best = lp.value, left = budget_work_left(budget), last_round = 0;
    while (ok && lp.round < MOST_ROUNDS && left - 0.5 * last_round > kept && !lp.too_large &&
           !budget_exhausted(budget)) {
        ok = cut_lp_round(&lp, budget);
        best = fmax(best, lp.value);
        last_round = left - budget_work_left(budget);
        left -= last_round;
    }
    sum_add(&tour->value, MAX(best, 0));
    tour->rounds += lp.round;
    cut_lp_free(&lp);
    network_free(&block);
    return ok;
}

bool cutting_planes_in_blocks(Run *run, const Network *network, WarmStart start, int block_size,
                              Budget *budget) {
    Tour tour = {.start = start};
    bool ok = blocks_split(&tour.blocks, network, block_size, budget);
    if (ok && tour.blocks.count > 0) {
        Budget part = budget_share(budget, 2.0 / (tour.blocks.count + 8));
        ok = run_trial(&tour, &part);
        budget_settle(budget, &part);
    }
    for (int i = 0; ok && i < tour.blocks.count && !budget_exhausted(budget); i++)
        ok = add_block(&tour, i, budget);
    run_raise_bound(run, less_surplus(tour.value, tour.start.price, network));
    run_add_stat(run, "bound_rounds", tour.rounds);
    blocks_free(&tour.blocks);
    return ok;
}
