/* Exact dynamic programs over subsets, for kernels with few sites or few charged sites. */
#ifndef GP2P_EXACT_DYNAMIC_H
#define GP2P_EXACT_DYNAMIC_H

#include "exact/kernel.h"

/* The work that dynamic_solve needs, or WORK_UNLIMITED if its tables would not fit. */
int64_t dynamic_work(const Kernel *kernel, size_t memory_limit);

/* Offers an optimal layout and proves it, unless the budget ends first. dynamic_work must be
 * below WORK_UNLIMITED. Returns false without memory. */
bool dynamic_solve(Kernel *kernel, Budget *budget);

#endif
