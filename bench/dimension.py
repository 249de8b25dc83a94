"""Many dimensions, beside the time that BLAS takes for the dot products of all pairs."""

import time
from pathlib import Path

import numpy as np
from page import Table
from product import Product
from scale import THREADS, solve

DIMENSIONS = (8, 16)
ROWS_AT_ONCE = 500


def all_dot_products(path: Path, dimension: int) -> float:
    points = np.loadtxt(path, delimiter=",", skiprows=1, usecols=range(1, dimension + 1))
    products = np.empty((ROWS_AT_ONCE, len(points)))
    start = time.perf_counter()
    for first in range(0, len(points) - ROWS_AT_ONCE + 1, ROWS_AT_ONCE):
        np.matmul(points[first : first + ROWS_AT_ONCE], points.T, out=products)
    return time.perf_counter() - start


def dimension(product: Product, sites: int) -> Table:
    table = Table(["Instance", "All dot products", "First layout", "Default run", "Its gap"])
    for axes in DIMENSIONS:
        recipe = f"uniform --sites {sites} --dimension {axes}"
        path = product.generate(recipe)
        floor, run = all_dot_products(path, axes), solve(product, path, "--threads", THREADS)
        times = (f"{seconds:.2f} s" for seconds in (floor, run.first_seconds, run.seconds))
        table.add(f"`{recipe}`", *times, f"{run.gap:.1%}")
        if floor < run.first_seconds:
            table.losses.append(f"`{recipe}`: all dot products take less than the first layout.")
    return table
