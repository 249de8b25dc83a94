/* Theorem 15: a layout from which no link can be dropped. With equal costs and charges of +1 and
 * -1 it costs at most twice the optimum. */
#ifndef GP2P_APPROX_MINIMAL_H
#define GP2P_APPROX_MINIMAL_H

#include "core/run.h"

extern const Algorithm algorithm_minimal;

#endif
