#include "bound/moat_record.h"

bool moat_record_init(MoatRecord *record, int node_count, Arena *arena) {
    *record = (MoatRecord){.of_root = ARENA_NEW(arena, OutermostSet, node_count),
                           .listed = ARENA_NEW(arena, unsigned, node_count)};
    return !arena->failed && VEC_PUSH(&record->entries, (RingEntry){0});
}

void moat_record_free(MoatRecord *record) {
    VEC_FREE(&record->entries);
}

static void join_rings(MoatRecord *record, int *ring, int other) {
    if (*ring)
        SWAP(int, record->entries.at[*ring].next, record->entries.at[other].next);
    *ring = other;
}

/* Whether all of a ring joined the moat at this growth, and none of it is listed yet. */
static bool is_fresh_ring(const MoatRecord *record, const Moat *moat, int ring, double joined) {
    int entry = ring;
    do {
        int node = record->entries.at[entry].node;
        if (!moat_holds(moat, node) || moat->nodes[node].joined != joined ||
            record->listed[node] == moat->stamp)
            return false;
        entry = record->entries.at[entry].next;
    } while (entry != ring);
    return true;
}

/* Adds the members from `begin` up to `end`, which joined together, to the last set and its ring.
 */
static void list_members(MoatRecord *record, const Moat *moat, int begin, int end, int *ring,
                         Proof *proof) {
    for (const int *member = moat->members + begin; member < moat->members + end; member++) {
        OutermostSet *earlier = &record->of_root[*member];
        if (!earlier->ring ||
            !is_fresh_ring(record, moat, earlier->ring, moat->nodes[*member].joined))
            continue;
        for (int entry = earlier->ring;
             record->listed[record->entries.at[entry].node] != moat->stamp;
             entry = record->entries.at[entry].next)
            record->listed[record->entries.at[entry].node] = moat->stamp;
        proof_add_subset(proof, earlier->set);
        join_rings(record, ring, earlier->ring);
        earlier->ring = 0;
    }
    for (const int *member = moat->members + begin; member < moat->members + end; member++) {
        int entry = record->entries.count;
        if (record->listed[*member] == moat->stamp)
            continue;
        proof->failed |= !VEC_PUSH(&record->entries, (RingEntry){*member, entry});
        if (proof->failed)
            return;
        proof_add_item(proof, network_site(moat->dual->network, *member));
        join_rings(record, ring, entry);
    }
}

/* How far the prizes have paid, in the order of the members. */
typedef struct {
    int member;
    double paid; /* by that one */
} PrizePayment;

static void pay_by_prizes(const Moat *moat, int size, double value, PrizePayment *payment,
                          Proof *proof) {
    for (; payment->member < size; *payment = (PrizePayment){payment->member + 1, 0}) {
        int node = moat->members[payment->member];
        double part = MIN(value, moat->dual->prize[node] - payment->paid);
        if (part > 0) {
            proof_add_line(proof, LINE_SPARE, part);
            proof_add_item(proof, network_site(moat->dual->network, node));
            payment->paid += part;
            value -= part;
        }
        if (value <= 0)
            return;
    }
}

void record_moat(MoatRecord *record, const Moat *moat, Proof *proof) {
    PrizePayment payment = {0};
    int ring = 0;
    for (int size = 1, listed = 0; moat->grown > 0 && size <= moat->member_count; size++) {
        double value = moat_rise(moat, size);
        if (value == 0)
            continue;
        proof_add_line(proof, LINE_SET, moat->dual->prize ? 0 : value);
        if (listed > 0)
            proof_add_subset(proof, proof->set_count - 2);
        list_members(record, moat, listed, size, &ring, proof);
        listed = size;
        if (moat->dual->prize)
            pay_by_prizes(moat, size, value, &payment, proof);
    }
    if (ring)
        record->of_root[moat->members[0]] = (OutermostSet){proof->set_count - 1, ring};
}
