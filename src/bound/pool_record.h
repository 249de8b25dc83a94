/* The cuts of a pool as lines of a proof. */
#ifndef GP2P_BOUND_POOL_RECORD_H
#define GP2P_BOUND_POOL_RECORD_H

#include "bound/cut_pool.h"

/* Adds the cuts to the last layer. A cut that holds smaller ones names them in place of their
 * members. */
void record_pool(const CutPool *pool, const Network *network, Proof *proof);

#endif
