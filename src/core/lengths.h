/* The length of a new link between two points, as the checks of layouts and of certificates work it
 * out. The solvers have their own rules on purpose, so that a bug in those cannot hide here. */
#ifndef GP2P_CORE_LENGTHS_H
#define GP2P_CORE_LENGTHS_H

#include <geodesic.h>

#include "gp2p/instance.h"

typedef struct {
    const gp2p_instance *instance;
    struct geod_geodesic earth;
} Ruler;

Ruler ruler_for(const gp2p_instance *instance);
double ruler_length(const Ruler *ruler, int from, int to);

#endif
