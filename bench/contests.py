"""The parts that compare costs. Every solver has one thread, and every layout is verified."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import milp
import peers
from instance import Instance, Pair
from page import Table
from plot import Race, draw
from product import Product

Peer = Callable[[Product, Instance], tuple[list[Pair], float]]

OVERRUN = 1.25  # beyond this, a run did not have the same time as its peer
SAME_GAP = 0.0005  # gaps are shown to a tenth of a percent


@dataclass(frozen=True)
class Times:
    """Time limits in seconds."""

    short: float  # gp2p's cost at this time is the one to match
    equal: float
    most: float  # for HiGHS to match it


@dataclass(frozen=True)
class Result:
    cost: float
    gap: float
    seconds: float


def run_ours(product: Product, instance: Instance, limit: float | None) -> Result:
    """Without a limit, gives the first layout."""
    effort = ["--effort", 0] if limit is None else ["--time-limit", f"{limit:.6f}"]
    answer = product.solve(instance.path, "--threads", 1, "--epsilon", 0, *effort)
    cost = instance.verify(instance.pairs_of(answer))
    return Result(cost, answer["gap"], answer["stats"]["seconds"])


def note_if_dearer(table: Table, case: str, ours: Result, peer: str, cost: float) -> None:
    if cost < ours.cost * (1 - milp.SAME_COST):
        excess = 100 * (ours.cost / cost - 1)
        table.losses.append(
            f"`{case}`: after {ours.seconds:.2g} s gp2p costs {excess:.2g}% more than {peer}."
        )


def race_highs(product: Product, instance: Instance, times: Times, table: Table) -> Race:
    name, limits = (
        instance.name,
        [None, times.short / 10, times.short / 3, times.short, times.equal],
    )
    results = [run_ours(product, instance, limit) for limit in limits]
    short, equal = results[-2:]
    start = peers.pruned_mst(product, instance)
    mst_cost = instance.verify(start)
    history = milp.solve(instance, start, short.cost, times.equal, times.most)
    cost, matched = history.cost_at(times.equal), history.time_to(short.cost)
    gap = max(0, 1 - history.bound_at(times.equal) / cost)
    table.add(
        f"`{name}`",
        f"{mst_cost / short.cost:.4f}",
        f"{history.cost_at(times.short) / short.cost:.4f}",
        f"{cost / equal.cost:.4f}",
        f"{gap:.1%}",
        f"{equal.gap:.1%}",
        f"{matched:.1f} s" if math.isfinite(matched) else f"> {times.most:g} s",
    )
    note_if_dearer(table, name, short, "the pruned MST", mst_cost)
    note_if_dearer(table, name, short, "HiGHS", history.cost_at(times.short))
    note_if_dearer(table, name, equal, "HiGHS", cost)
    if gap < equal.gap - SAME_GAP:
        table.losses.append(f"`{name}`: HiGHS has the smaller gap, {gap:.1%} to {equal.gap:.1%}.")
    steps = [at for at, _ in history.costs + history.bounds[-1:]]
    highs = [(at, history.cost_at(at)) for at in steps]
    return Race(name, sorted((r.seconds, r.cost) for r in results), highs, mst_cost)


def layouts(product: Product, instances: list[Instance], times: Times, page: Path | None) -> Table:
    short, equal = f"{times.short:g} s", f"{times.equal:g} s"
    ratios = [f"MST / gp2p, {short}", f"HiGHS / gp2p, {short}", f"HiGHS / gp2p, {equal}"]
    gaps = [f"HiGHS gap, {equal}", f"gp2p gap, {equal}"]
    table = Table(["Instance", *ratios, *gaps, f"HiGHS matches gp2p's {short} after"])
    races = [race_highs(product, instance, times, table) for instance in instances]
    if page:
        picture = f"images/{page.stem}-cost-time.svg"
        draw(races, page.parent / picture)
        table.picture = f"![Cost against time for gp2p, HiGHS and the pruned MST]({picture})"
    return table


def duel(product: Product, instances: list[Instance], times: Times, name: str, peer: Peer) -> Table:
    """Against a peer that takes no time limit: gp2p gets the peer's time, and then a fixed one."""
    short = f"{times.short:g} s"
    ratios = [f"{name} / gp2p, same time", f"{name} / gp2p, {short}"]
    table = Table(["Instance", f"{name} time", *ratios, f"gp2p gap, {short}"])
    for instance in instances:
        pairs, seconds = peer(product, instance)
        cost = instance.verify(pairs)
        results = [run_ours(product, instance, limit) for limit in (seconds, times.short)]
        cells = [f"{cost / result.cost:.4f}" for result in results]
        table.add(f"`{instance.name}`", f"{seconds:.3f} s", *cells, f"{results[1].gap:.1%}")
        if results[0].seconds > OVERRUN * seconds:
            overrun = f"{results[0].seconds / seconds:.1f} times the time of {name}"
            table.losses.append(f"`{instance.name}`: gp2p needs {overrun} to stop.")
        for result in results:
            note_if_dearer(table, instance.name, result, name, cost)
    return table


def proofs(product: Product, instances: list[Instance]) -> Table:
    """Against an exact solver of Steiner trees: the time until each has its proof."""
    table = Table(["Instance", "steinerpy", "Its gap", "gp2p", "Its gap", "steinerpy / gp2p, cost"])
    for instance in instances:
        found = peers.steinerpy_proof(instance)
        ours = run_ours(product, instance, peers.PROOF_SECONDS)
        own = f"{ours.seconds:.3f} s", f"{ours.gap:.1%}"
        if found is None:
            table.add(f"`{instance.name}`", "no tree", "", *own, "")
            continue
        pairs, gap, seconds = found
        cost, figures = instance.verify(pairs), (f"{seconds:.3f} s", f"{gap:.1%}", *own)
        table.add(f"`{instance.name}`", *figures, f"{cost / ours.cost:.4f}")
        note_if_dearer(table, instance.name, ours, "steinerpy", cost)
        if gap < SAME_GAP and seconds < ours.seconds:
            table.losses.append(f"`{instance.name}`: steinerpy has its proof sooner.")
    return table
