/* Whether an instance has any layout, and if not, why. */
#ifndef GP2P_SOLVER_FEASIBILITY_H
#define GP2P_SOLVER_FEASIBILITY_H

#include "core/instance_data.h"

/* Adds one note to the report if there is no layout, and none otherwise. */
gp2p_status explain_infeasibility(const gp2p_instance *instance, Report *report, gp2p_error *error);

#endif
