/* Candidate links among obstacles. */
#ifndef GP2P_GEOM_SIGHT_H
#define GP2P_GEOM_SIGHT_H

#include "geom/neighbours.h"

/* Drops the links of infinite cost, and adds others that lead around the obstacles. Sites that
 * have a charge or a listed link are then connected, if any links can do that. Returns false
 * without memory. */
bool replace_blocked_links(LinkList *links, const Neighbours *neighbours);

#endif
