#include "ptas/prices/rivals.h"

#include "geom/candidates.h"

typedef struct {
    Graph graph;
    RootedQuery rooted;
    Prices prices;
} Contender;

typedef struct {
    const Rivalry *rivalry;
    Contender *contenders;
    double *use; /* by name: the summed shares in the trees, and then the step of the toll */
} Contest;

static bool start_contender(const Rivalry *rivalry, const Rival *rival, Contender *contender,
                            Budget *budget) {
    Prices *prices = &contender->prices;
    bool ok = candidate_graph(&contender->graph, rival->query->space, PRICED_NEIGHBOURS, 1) &&
              rooted_query_init(&contender->rooted, rival->query, &contender->graph, budget) &&
              (budget->exhausted ||
               (prices_init(prices, &contender->rooted, rival->price, rivalry->scale) &&
                prices_recall(prices, rival->query->memory)));
    budget_spend(budget, 50 * (int64_t)contender->graph.links.count);
    prices->level = rivalry->first_level;
    prices->pace = 1;
    return ok;
}

static int name_of(const Contest *contest, int rival, int node) {
    return contest->rivalry->rivals[rival]
        .names[rooted_site(&contest->contenders[rival].rooted, node)];
}

/* A toll moves as the dual of a cut does. */
static void move_tolls(Contest *contest, Budget *budget) {
    const Rivalry *rivalry = contest->rivalry;
    double *use = contest->use, temperature = contest->contenders[0].prices.temperature;
    memset(use, 0, sizeof *use * (size_t)rivalry->name_count);
    for (int i = 0; i < rivalry->count; i++)
        for (int node = 0; node < contest->contenders[i].rooted.node_count; node++)
            use[name_of(contest, i, node)] +=
                1 - prices_left_out(&contest->contenders[i].prices, node);
    for (int name = 0; name < rivalry->name_count; name++) {
        double *toll = &rivalry->tolls[name], step = 2 * (use[name] - 1) / (use[name] + 1);
        double before = *toll;
        *toll = rivalry->toll_free[name] ? 0 : fmax(0, before + step * temperature);
        use[name] = *toll == before ? 1 : exp((*toll - before) / temperature);
    }
    for (int i = 0; i < rivalry->count; i++) {
        Contender *contender = &contest->contenders[i];
        for (int node = 0; node < contender->rooted.node_count; node++) {
            int name = name_of(contest, i, node);
            if (!contender->rooted.required[node])
                contender->prices.shares.at[contender->prices.first[node]] *= use[name];
            contender->rooted.toll[node] = rivalry->tolls[name];
        }
        prices_scale_shares(&contender->prices);
    }
    budget_spend(budget, 3 * (int64_t)rivalry->name_count * rivalry->count);
}

static bool run_round(Contest *contest, bool first, Budget *budget) {
    int count = contest->rivalry->count;
    bool ok = true;
    for (int i = 0; ok && i < count; i++)
        ok = prices_start_round(&contest->contenders[i].prices, first, budget);
    for (int sweep = prices_sweeps_due(&contest->contenders[0].prices);
         ok && sweep > 0 && !budget->exhausted; sweep--) {
        move_tolls(contest, budget);
        for (int i = 0; i < count; i++)
            prices_sweep(&contest->contenders[i].prices, budget);
    }
    for (int i = 0; ok && i < count; i++)
        ok = prices_end_round(&contest->contenders[i].prices, budget);
    return ok;
}

bool price_rivals(const Rivalry *rivalry, Budget *budget) {
    Arena arena = {0};
    Contest contest = {rivalry, ARENA_NEW(&arena, Contender, rivalry->count),
                       ARENA_NEW(&arena, double, rivalry->name_count)};
    bool ok = !arena.failed;
    for (int i = 0; ok && i < rivalry->count && !budget->exhausted; i++)
        ok = start_contender(rivalry, &rivalry->rivals[i], &contest.contenders[i], budget);
    for (int round = 0; ok && round < rivalry->rounds && !budget_exhausted(budget); round++)
        ok = run_round(&contest, round == 0, budget);
    for (int i = 0; contest.contenders && i < rivalry->count; i++) {
        Contender *contender = &contest.contenders[i];
        Rival *rival = &rivalry->rivals[i];
        rival->bound = 0;
        if (ok && !budget->exhausted) {
            ok = prices_list_picks(&contender->prices, 0, budget) &&
                 prices_remember(&contender->prices, rival->query->memory);
            rival->bound = fmax(0, contender->prices.bound);
        }
        prices_free(&contender->prices);
        rooted_query_free(&contender->rooted);
        graph_free(&contender->graph);
    }
    arena_free(&arena);
    return ok;
}
