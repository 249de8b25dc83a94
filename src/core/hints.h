/* What a relaxation tells the local search: the links that it buys, and how much of each. */
#ifndef GP2P_CORE_HINTS_H
#define GP2P_CORE_HINTS_H

#include "base/vec.h"

typedef struct {
    int u, v;
    float value; /* about 1 for a whole link. Entries for the same pair add up */
} Hint;

typedef VEC(Hint) Hints;

#endif
