/* What a layout decides beside its links: which supplies are opened and which demands left out. */
#ifndef GP2P_CORE_DECISIONS_H
#define GP2P_CORE_DECISIONS_H

#include <stdint.h>

#include "base/vec.h"

typedef enum {
    SITE_OPENED = 1, /* its opening cost is paid */
    SITE_UNSERVED = 2
} Decision;

/* Those bits for each site. An empty list decides nothing. */
typedef VEC(uint8_t) Decisions;

static inline bool is_decided(const Decisions *decisions, int site, Decision decision) {
    return site < decisions->count && (decisions->at[site] & decision);
}

/* These return false without memory. The first makes the list cover the sites, if it does not yet.
 */
static inline bool decisions_cover(Decisions *decisions, int site_count) {
    if (!VEC_RESERVE(decisions, site_count))
        return false;
    while (decisions->count < site_count)
        decisions->at[decisions->count++] = 0;
    return true;
}

static inline bool decide(Decisions *decisions, int site_count, int site, Decision decision) {
    if (!decisions_cover(decisions, site_count))
        return false;
    decisions->at[site] |= (uint8_t)decision;
    return true;
}

#endif
