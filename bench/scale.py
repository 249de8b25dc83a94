"""Time and memory on many plane sites, as ratios to a Euclidean MST by quitefastmst."""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from page import Table
from product import Product

BENCH = Path(__file__).resolve().parent
FAMILIES = ["uniform", "clustered", "uniform --space coincident", "balanced"]
THREADS = 2
HEAD_SIZE = 1 << 16  # of a JSON solution: enough for all that precedes the links
# What gp2p aims for on the larger size:
MOST_FIRST, MOST_DEFAULT, MOST_BYTES, MOST_GROWTH, LEAST_SPEEDUP = 5, 12, 2e9, 14, 1.7
MOST_GAP = 0.04  # where supply is ample


@dataclass(frozen=True)
class Solve:
    first_seconds: float
    seconds: float
    gap: float
    peak: int


def measured(product: Product, *command: object) -> tuple[str, int]:
    """The beginning of a command's output, and its peak memory."""
    output = product.scratch / "output"
    words = [str(word) for word in (sys.executable, BENCH / "measure.py", output, *command)]
    peak = int(subprocess.check_output(words))
    with output.open() as text:
        return text.read(HEAD_SIZE), peak


def solve(product: Product, path: Path, *options: object) -> Solve:
    head, peak = measured(product, product.program, "solve", path, "--json", *options)
    answer = json.loads(head[: head.index('"links": [')].rstrip().rstrip(",") + "}")
    stats = answer["stats"]
    return Solve(stats["first_layout_seconds"], stats["seconds"], answer["gap"], peak)


def add_row(
    table: Table, product: Product, recipe: str, smaller: Solve | None, both: bool, effort: float
) -> Solve:
    """`both` asks for a run on one thread too."""
    path = product.generate(recipe)
    text, floor_peak = measured(product, sys.executable, BENCH / "floor.py", path, THREADS)
    floor = float(text)
    first = solve(product, path, "--threads", THREADS, "--effort", 0).first_seconds / floor
    run = solve(product, path, "--threads", THREADS, "--effort", effort)
    alone = solve(product, path, "--threads", 1, "--effort", effort) if both else None
    speedup = alone.seconds / run.seconds if alone else None
    growth = run.seconds / smaller.seconds if smaller else None
    path.unlink()
    table.add(
        f"`{recipe}`",
        f"{floor:.3f} s",
        f"{first:.1f}×",
        f"{run.seconds / floor:.0f}× ({run.seconds:.1f} s)",
        f"{run.gap:.1%}",
        f"{run.peak / floor_peak:.1f}× ({run.peak / 1e6:.0f} MB)",
        *(f"{ratio:.2f}×" if ratio else "" for ratio in (speedup, growth)),
    )
    misses = []
    if growth and first > MOST_FIRST:
        misses.append(f"the first layout takes over {MOST_FIRST} times quitefastmst's time")
    if growth and run.seconds > MOST_DEFAULT * floor:
        misses.append(f"the default run takes over {MOST_DEFAULT} times quitefastmst's time")
    if growth and run.gap > MOST_GAP and "balanced" not in recipe:
        misses.append(f"its gap is over {MOST_GAP:.0%}")
    if run.peak > MOST_BYTES:
        misses.append(f"it needs over {MOST_BYTES / 1e9:g} GB")
    if growth and growth > MOST_GROWTH:
        misses.append(f"ten times the sites take over {MOST_GROWTH} times the time")
    if speedup and speedup < LEAST_SPEEDUP:
        misses.append(f"two threads are less than {LEAST_SPEEDUP} times as fast as one")
    if misses:
        table.losses.append(f"`{recipe}`: {'; '.join(misses)}.")
    return run


def scale(product: Product, sites: int, effort: float) -> Table:
    """Runs each family at a tenth of this size, and at this size."""
    ratios = ["First layout", "Default run", "Its gap", "Peak memory"]
    table = Table(["Instance", "quitefastmst", *ratios, "1 thread / 2", "Time / a tenth's"])
    for family in FAMILIES:
        smaller = add_row(table, product, f"{family} --sites {sites // 10}", None, True, effort)
        add_row(table, product, f"{family} --sites {sites}", smaller, family == FAMILIES[0], effort)
    return table
