#include "support/testing.h"

#include "base/random.h"
#include "graph/max_flow.h"

enum {
    NODES = 8,
    SOURCE = 0,
    SINK = 1
};

static double capacity_leaving(const FlowNetwork *network, unsigned set) {
    double sum = 0;
    for (int arc = 0; arc < network->arcs.count; arc++)
        if (set >> network->arcs.at[arc ^ 1].to & 1 && !(set >> network->arcs.at[arc].to & 1))
            sum += network->arcs.at[arc].capacity;
    return sum;
}

static double least_cut(const FlowNetwork *network) {
    double least = INFINITY;
    for (unsigned others = 0; others < 1U << (NODES - 2); others++)
        least = fmin(least, capacity_leaving(network, others << 2 | 1U << SOURCE));
    return least;
}

static unsigned side_of(const FlowNetwork *network) {
    unsigned set = 0;
    for (int node = 0; node < NODES; node++)
        set |= (unsigned)flow_on_side(network, node) << node;
    assert_int_equal(__builtin_popcount(set), network->side_count);
    return set;
}

static void flows_equal_cuts(void **state) {
    (void)state;
    FlowNetwork network;
    assert_true(flow_init(&network, NODES));
    for (uint64_t seed = 0; seed < 500; seed++) {
        Random random = random_new(seed, 0);
        flow_remove_arcs(&network);
        for (int i = 0; i < 20; i++) {
            int from = random_below(&random, NODES), to = random_below(&random, NODES);
            double capacity = from != SOURCE && i % 7 == 6 ? INFINITY : random_real(&random);
            assert_int_equal(flow_add_arc(&network, from, to, capacity, i % 3 ? 0 : 0.5), 2 * i);
        }
        double cut = least_cut(&network), sent = flow_augment(&network, SOURCE, SINK, cut / 3);
        assert_close(sent, cut / 3);
        sent += flow_augment(&network, SOURCE, SINK, INFINITY);
        assert_close(sent, cut);
        flow_source_side(&network, SOURCE);
        assert_close(capacity_leaving(&network, side_of(&network)), cut);
        flow_sink_side(&network, SINK);
        assert_close(capacity_leaving(&network, ~side_of(&network)), cut);

        flow_set_capacity(&network, 0, 5);
        sent += flow_augment(&network, SOURCE, SINK, INFINITY);
        assert_close(sent, least_cut(&network));
        flow_reset(&network);
        double again = flow_augment(&network, SOURCE, SINK, INFINITY);
        assert_close(again, sent);
    }
    flow_free(&network);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(flows_equal_cuts)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
