"""HiGHS on a directed single-commodity flow model over near-neighbour links."""

import math
import sys
from dataclasses import dataclass, field
from typing import Any

import highspy
import numpy as np
from instance import Instance, Pair, WrongAnswer
from scipy import sparse

NEIGHBOURS = 6
SAME_COST = 1e-6


@dataclass
class History:
    """Values with the seconds at which HiGHS reached them."""

    costs: list[tuple[float, float]] = field(default_factory=list)  # verified
    bounds: list[tuple[float, float]] = field(default_factory=list)

    def cost_at(self, seconds: float) -> float:
        return min((cost for at, cost in self.costs if at <= seconds), default=math.inf)

    def bound_at(self, seconds: float) -> float:
        return max([0.0] + [bound for at, bound in self.bounds if at <= seconds])

    def time_to(self, target: float) -> float:
        times = (at for at, cost in self.costs if cost <= target * (1 + SAME_COST))
        return min(times, default=math.inf)


def flow_model(instance: Instance, arcs: list[Pair]) -> Any:
    """Columns: whether each arc is bought, then its flow. Arc i + len(arcs) / 2 reverses arc i."""
    count, charges = len(arcs), np.array(instance.charges, dtype=float)
    tails, heads = np.array(arcs).T
    ones, shape = np.ones(count), (len(charges), count)
    leaving = sparse.csr_array((ones, (tails, np.arange(count))), shape)
    entering = sparse.csr_array((ones, (heads, np.arange(count))), shape)
    each, each_link = sparse.eye_array(count).tocsr(), sparse.eye_array(count // 2)
    capacity = -charges[charges < 0].sum() + np.minimum(charges[tails], 0)
    fed = entering[tails] - each[np.roll(np.arange(count), count // 2)]
    rows = [  # of the arcs, of the flows, lower and upper limits
        (None, leaving - entering, np.minimum(charges, 0), charges),  # conservation
        (-sparse.diags_array(capacity), each, -np.inf, 0),  # flow needs its arc
        (sparse.hstack([each_link, each_link]), None, 0, 1),  # one direction
        (entering[charges < 0], None, 1, np.inf),  # a demand is entered
        ((fed - each)[charges[tails] <= 0], None, 0, np.inf),  # what passes on is entered
    ]
    matrix = sparse.block_array([row[:2] for row in rows], format="csc")
    heights = [(row[1] if row[0] is None else row[0]).shape[0] for row in rows]
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_ = np.concatenate([[instance.cost(u, v) for u, v in arcs], 0 * ones])
    model.col_lower_, model.col_upper_ = np.zeros(2 * count), np.concatenate([ones, capacity])
    model.row_lower_, model.row_upper_ = (
        np.concatenate([np.full(n, row[k]) for row, n in zip(rows, heights, strict=True)])
        for k in (2, 3)
    )
    kinds = highspy.HighsVarType
    model.integrality_ = [kinds.kInteger] * count + [kinds.kContinuous] * count
    model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
    model.a_matrix_.value_ = matrix.data
    return model


def solve(
    instance: Instance, start: list[Pair], target: float, least: float, most: float
) -> History:
    """Runs from a layout, directed along its flow, for `least` seconds and then until the cost
    meets the target, but no longer than `most`. Building the model is not timed."""
    links = list(instance.near_links(NEIGHBOURS))
    arcs = links + [(v, u) for u, v in links]
    highs, history = highspy.Highs(), History([(0, instance.verify(start))])
    settings = {"output_flag": False, "threads": 1, "time_limit": float(most), "mip_rel_gap": 0.0}
    for name, value in settings.items():
        highs.setOptionValue(name, value)
    highs.passModel(flow_model(instance, arcs))
    bought = set(start)
    highs.setSolution(len(arcs), np.arange(len(arcs)), np.array([float(a in bought) for a in arcs]))

    def on_solution(event: Any) -> None:
        values = event.data_out.mip_solution[: len(arcs)]
        try:
            cost = instance.verify([arc for arc, x in zip(arcs, values, strict=True) if x > 0.5])
            history.costs.append((event.data_out.running_time, cost))
        except WrongAnswer as fault:
            print(f"{instance.name}: a layout of HiGHS is ignored: {fault}", file=sys.stderr)

    def on_progress(event: Any) -> None:
        seconds = event.data_out.running_time
        history.bounds.append((seconds, event.data_out.mip_dual_bound))
        if seconds > least and history.time_to(target) <= seconds:
            event.interrupt()

    highs.cbMipImprovingSolution.subscribe(on_solution)
    highs.cbMipInterrupt.subscribe(on_progress)
    highs.run()
    history.bounds.append((highs.getRunTime(), highs.getInfo().mip_dual_bound))
    return history
