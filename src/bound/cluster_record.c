#include "bound/cluster_record.h"

bool cluster_record_init(ClusterRecord *record, Dual *dual, Arena *arena) {
    const double *funds = dual->prize ? dual->prize : dual->penalty;
    int count = dual->network->node_count;
    *record = (ClusterRecord){0};
    if (!dual->is_recorded)
        return true;
    record->next_payer = ARENA_NEW(arena, int, count);
    record->left = ARENA_NEW(arena, double, count);
    if (!nesting_init(&record->nesting, count, arena))
        return false;
    for (int node = 0; node < count; node++) {
        record->nesting.loose[node] = network_site(dual->network, node);
        record->next_payer[node] = node;
        record->left[node] = funds ? funds[node] : 0;
    }
    record->dual = dual;
    return true;
}

void record_join(ClusterRecord *record, int a, int b) {
    if (!record->dual)
        return;
    nesting_join(&record->nesting, a, b);
    SWAP(int, record->next_payer[a], record->next_payer[b]);
}

void record_rise(ClusterRecord *record, int cluster, double rise, bool paid) {
    Dual *dual = record->dual;
    if (!dual || rise <= 0)
        return;
    nesting_add_set(&record->nesting, cluster, paid ? 0 : rise, &dual->proof);
    for (int payer = -1; paid && rise > 0 && payer != cluster;) {
        payer = record->next_payer[cluster];
        double part = MIN(rise, record->left[payer]);
        if (part > 0) {
            proof_add_line(&dual->proof, dual->prize ? LINE_SPARE : LINE_WAIVE, part);
            proof_add_item(
                &dual->proof,
                network_site(dual->network, dual->prize ? payer : dual->network->waiver[payer]));
        }
        rise -= part;
        record->left[payer] -= part;
        if (record->left[payer] <= 0)
            record->next_payer[cluster] = record->next_payer[payer];
    }
}
