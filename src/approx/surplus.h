/* The step behind Theorem 9's log(phi(V) + 2): links of cost O(OPT) that leave only O(phi(V))
 * components with a charge.
 *
 * Guess t, add a hub of charge -phi(V), and join it to every supply at cost t / phi(V). An optimal
 * layout has at most phi(V) components with a surplus, so the balanced instance has a solution of
 * OPT + t. Once t >= OPT the primal-dual forest costs at most 4t, and so has at most 4 phi(V) links
 * to the hub. Without the hub, only the components at those links keep a charge. */
#ifndef GP2P_APPROX_SURPLUS_H
#define GP2P_APPROX_SURPLUS_H

#include "base/budget.h"
#include "core/graph.h"
#include "core/problem.h"

/* `graph` holds the problem's candidate links. `bound` is a positive lower bound on the optimum,
 * and may be raised. Returns false without memory. */
bool gather_surplus(const Problem *problem, const Graph *graph, Budget *budget, LinkList *links,
                    double *bound);

#endif
