/* Positions for a graph that has none. */
#ifndef GP2P_DRAW_GRAPH_LAYOUT_H
#define GP2P_DRAW_GRAPH_LAYOUT_H

#include "core/instance_data.h"

/* Fills in x and y of each site, so that straight distances resemble those along the links.
 * Repeatable, and near-linear in time. Returns false without memory. */
bool graph_layout(const gp2p_instance *instance, double *positions);

#endif
