/* The sets that an ascent raises, as lines of a proof. */
#ifndef GP2P_BOUND_MOAT_RECORD_H
#define GP2P_BOUND_MOAT_RECORD_H

#include "bound/moat.h"

typedef struct {
    int node, next;
} RingEntry;

typedef struct {
    int set;
    int ring; /* an entry in the ring of its members, or 0 if there is no such set */
} OutermostSet;

/* A later moat mostly holds earlier ones, and then names their outermost sets in place of their
 * members. */
typedef struct MoatRecord {
    OutermostSet *of_root;
    VEC(RingEntry) entries;
    unsigned *listed; /* for each node, the stamp of the last moat whose lines hold it */
} MoatRecord;

/* Returns false without memory. Free the record either way. */
bool moat_record_init(MoatRecord *record, int node_count, Arena *arena);
void moat_record_free(MoatRecord *record);

/* Adds the sets of a moat that has grown, before it is settled. */
void record_moat(MoatRecord *record, const Moat *moat, Proof *proof);

#endif
