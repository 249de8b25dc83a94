/* Section 4: the dynamic program for forests, within 1 + epsilon. */
#ifndef GP2P_APPROX_TREE_H
#define GP2P_APPROX_TREE_H

#include "core/run.h"

/* Its domain: graphs whose only cycles are loops, parallel links or free, and points on a line. */
extern const Algorithm algorithm_tree;

#endif
