/* Tells when a search that runs beside other methods should leave its core to them. */
#ifndef GP2P_EXACT_PACE_H
#define GP2P_EXACT_PACE_H

#include "base/budget.h"

typedef struct {
    double held;     /* the bound that other methods have proved */
    double allowed;  /* the work that was left at the start */
    double reviewed; /* the share of it spent at the last review */
    double estimate; /* of the bound, at the last review */
} Pace;

Pace pace_begin(const Budget *budget, double held);

/* Call it often, with where the search's bound stands and the bound that would end it. */
bool pace_is_hopeless(Pace *pace, const Budget *budget, double estimate, double goal);

#endif
