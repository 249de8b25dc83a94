/* Points so near each other that the squares of their distances underflow. */
#ifndef GP2P_SOLVER_SPACING_H
#define GP2P_SOLVER_SPACING_H

#include "core/instance_data.h"

/* Refuses an instance with two such points that do not coincide: no cost or bound would be right.
 */
gp2p_status vet_spacing(const gp2p_instance *instance, gp2p_error *error);

#endif
