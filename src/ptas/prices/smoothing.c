/* The relaxation with an entropy term. Each node shares itself among its picks in proportion to
 * exp(-reduced cost / temperature). A sweep moves each dual in turn until its cut is hit once, and
 * somewhat beyond: coordinate ascent, as in Sinkhorn's scaling.
 *
 * The optimum of this lies in the interior of the relaxation's optimal duals, where as few picks as
 * possible have a reduced cost near 0. That is what keeps the DP's tables small. */
#include "ptas/prices/prices.h"

/* The factor on a Newton step, and the most that one moves a dual by, in temperatures. */
#define OVERSHOOT 1.3
#define LONGEST_STEP 2
#define LEAST_CURVATURE 1e-6

/* In temperatures: a larger reduced cost counts as this, so that no share underflows. */
#define MOST_REDUCED 60.0
#define TINY_SHARE 1e-100

static void share_out(Prices *prices, double temperature) {
    double *shares = prices->shares.at;
    for (int pick = 0; pick < prices->picks.count; pick++)
        shares[pick] = pick_cost(prices, &prices->picks.at[pick]);
    for (int i = 0; i < prices->pool.cuts.count; i++)
        for (int j = prices->hits.first.at[i]; j < prices->hits.first.at[i + 1]; j++)
            shares[prices->hits.items.at[j]] -= prices->pool.cuts.at[i].dual;
    for (int node = 0; node < prices->rooted->node_count; node++) {
        double least = INFINITY;
        for (int pick = prices->first[node]; pick < prices->first[node + 1]; pick++)
            least = MIN(least, shares[pick]);
        for (int pick = prices->first[node]; pick < prices->first[node + 1]; pick++)
            shares[pick] = exp(-fmin((shares[pick] - least) / temperature, MOST_REDUCED));
    }
}

void prices_scale_shares(Prices *prices) {
    double *shares = prices->shares.at;
    for (int node = 0; node < prices->rooted->node_count; node++) {
        double sum = 0;
        for (int pick = prices->first[node]; pick < prices->first[node + 1]; pick++)
            sum += shares[pick];
        double factor = 1 / sum;
        for (int pick = prices->first[node]; pick < prices->first[node + 1]; pick++)
            shares[pick] = shares[pick] * factor + TINY_SHARE;
    }
}

/* A damped Newton step towards the price at which the shares gather the quota. */
static void move_price(Prices *prices, double temperature) {
    const RootedQuery *rooted = prices->rooted;
    double *shares = prices->shares.at, lack = (double)rooted->quota, slope = 0, bend = 0;
    for (int node = 0; node < rooted->node_count; node++) {
        double weight = (double)rooted->weight[node];
        double out = prices_left_out(prices, node);
        double variance = weight * weight * (out * (1 - out) + LEAST_CURVATURE);
        lack -= weight * (1 - out);
        slope += variance;
        bend += weight * variance;
    }
    if (slope == 0)
        return;
    double most = slope / bend;
    double step = fmax(fmax(-most, fmin(most, lack / slope)), -prices->price / temperature);
    prices->price = fmax(0, prices->price + step * temperature);
    for (int node = 0; node < rooted->node_count; node++)
        if (!rooted->required[node])
            shares[prices->first[node]] *=
                exp(fmax(-MOST_REDUCED, fmin(MOST_REDUCED, -step * (double)rooted->weight[node])));
}

/* In temperatures, for a cut that is hit so often: a damped Newton step, or most of the way to the
 * cheapest pick if it is hardly hit at all. */
static inline double dual_step(double hits, double curvature) {
    if (hits < 0.05)
        return -0.8 * log(hits + TINY_SHARE);
    return OVERSHOOT * (1 - hits) / (curvature + LEAST_CURVATURE + fabs(1 - hits) / LONGEST_STEP);
}

/* A node's shares are relative to its total meanwhile. */
static void move_duals(Prices *prices, double temperature) {
    double *shares = prices->shares.at, *totals = prices->totals;
    const int *first = prices->hits.first.at, *hits = prices->hits.items.at,
              *heads = prices->heads.at;
    for (int node = 0; node < prices->rooted->node_count; node++)
        totals[node] = 1;
    for (int i = 0; i < prices->pool.cuts.count; i++) {
        double *dual = &prices->pool.cuts.at[i].dual, sum = 0, squares = 0;
        for (int j = first[i]; j < first[i + 1]; j++) {
            double share = shares[hits[j]] / totals[heads[hits[j]]];
            sum += share;
            squares += share * share;
        }
        if (sum >= 1 && *dual == 0)
            continue;
        double step = dual_step(sum, fabs(sum - squares)), least = -*dual / temperature;
        *dual = step > least ? MAX(0, *dual + step * temperature) : 0;
        double growth = exp(MAX(step, least)) - 1;
        for (int j = first[i]; j < first[i + 1]; j++) {
            double more = shares[hits[j]] * growth;
            shares[hits[j]] += more;
            totals[heads[hits[j]]] += more;
        }
    }
}

bool prices_set_shares(Prices *prices) {
    if (!VEC_RESERVE(&prices->shares, prices->picks.count) ||
        !VEC_RESERVE(&prices->heads, prices->picks.count))
        return false;
    for (int i = 0; i < prices->picks.count; i++)
        prices->heads.at[i] = prices->picks.at[i].head;
    share_out(prices, prices->temperature);
    prices_scale_shares(prices);
    return true;
}

void prices_sweep(Prices *prices, Budget *budget) {
    move_price(prices, prices->temperature);
    prices_scale_shares(prices);
    move_duals(prices, prices->temperature);
    prices_scale_shares(prices);
    budget_spend(budget, prices->hits.items.count / 2 + 5 * (int64_t)prices->pool.cuts.count +
                             prices->picks.count / 2 + 4 * (int64_t)prices->rooted->node_count);
}
