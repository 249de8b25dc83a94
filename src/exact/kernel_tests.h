/* Tests that shrink the kernel and keep its promise. All return false without memory. */
#ifndef GP2P_EXACT_KERNEL_TESTS_H
#define GP2P_EXACT_KERNEL_TESTS_H

#include "exact/kernel.h"

/* Repeats the tests while they gain, and leaves the kernel tidy. If all charged sites must lie in
 * one tree, it leaves one of them as the only supply. */
bool reduce_kernel(Kernel *kernel, Budget *budget);

/* The only supply, or -1. With one, the problem is to join all charged sites: a Steiner tree. */
int steiner_root(const Kernel *kernel);
/* The same for a prize-collecting tree too: a supply that covers all demand, where each other
 * supply is a leaf that cancels its neighbour's demand. The kernel must be tidy. */
int ascent_root(const Kernel *kernel, const Graph *graph);

/* Each single test takes a tidy kernel and its graph, and leaves the tidying to the caller. These
 * are for Steiner trees without free links, and the last also takes prize-collecting ones. */
bool drop_by_bottlenecks(Kernel *kernel, const Graph *graph, Budget *budget);
bool buy_nearest_links(Kernel *kernel, const Graph *graph, Budget *budget);
/* Also raises the run's bound, and offers it layouts. Each `turn` tries other roots. */
bool drop_by_ascent(Kernel *kernel, const Graph *graph, int turn, Budget *budget);

#endif
