"""What the Python package adds to the time of a solve."""

import importlib
import os
import statistics
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from page import Table
from product import Product

MOST_SHARE, MOST_SMALL_SECONDS = 0.15, 0.01


def load_package(product: Product) -> Any:
    """The checkout's package, on the library beside the program."""
    os.environ["GP2P_LIBRARY"] = str(product.program.with_name("libgp2p.so"))
    sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python"))
    return importlib.import_module("gp2p")


def timed(gp2p: Any, sites: int, effort: float) -> tuple[float, float]:
    """The seconds from the arrays to the table of links, and those of the solve alone."""
    random = np.random.default_rng(sites)
    points, charge = 1000 * random.random((sites, 2)), np.resize([9, -4, -3], sites)
    start = time.perf_counter()
    plan = gp2p.solve(points=points, charge=charge, effort=effort)
    _ = plan.links
    return time.perf_counter() - start, plan.stats["seconds"]


def binding(product: Product, many: int) -> Table:
    gp2p, table = load_package(product), Table(["Sites", "In all", "The solve", "Added"])
    for sites, effort, runs in (10, 1, 21), (many, 0, 3):
        times = [timed(gp2p, sites, effort) for _ in range(runs)]
        whole, solve = map(statistics.median, zip(*times, strict=True))
        share = statistics.median(total / own - 1 for total, own in times)
        table.add(f"{sites:,}", f"{whole:.4f} s", f"{solve:.4f} s", f"{share:.0%}")
        if whole > MOST_SMALL_SECONDS and share > MOST_SHARE:
            table.losses.append(f"{sites:,} sites: the package adds over {MOST_SHARE:.0%}.")
    return table
