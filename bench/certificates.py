"""What a certificate proves, and what it costs in time and space."""

import json
import time

from choices import OPTIONS
from page import Table
from product import Product, files_of

FAMILIES = ("uniform", "tight", "few-demands", "grid", "offgrid")


def timed(product: Product, *arguments: object) -> tuple[float, str]:
    start = time.perf_counter()
    output = product.run(*arguments)
    return time.perf_counter() - start, output


def certificates(product: Product, sizes: tuple[int, ...]) -> Table:
    table = Table(["Instance", "Certified", "Solve", "With it", "Check", "Size"])
    layout, proof = product.scratch / "layout.json", product.scratch / "proof.cert"
    for family in FAMILIES:
        for sites in sizes:
            recipe = f"{family} --sites {sites}"
            instance = [*files_of(product.generate(recipe)), *OPTIONS.get(family, [])]
            plain, _ = timed(product, "solve", *instance, "-o", layout)
            certified, _ = timed(product, "solve", *instance, "-o", layout, "--certificate", proof)
            check, output = timed(
                product, "check", *instance, layout, "--certificate", proof, "--json"
            )
            verdict = json.loads(output)
            table.add(
                f"`{recipe}`",
                f"{verdict['certified_bound'] / verdict['lower_bound']:.2%}",
                *(f"{seconds:.2f} s" for seconds in (plain, certified, check)),
                f"{proof.stat().st_size / 1e6:.2f} MB",
            )
            if certified > 1.2 * plain:
                table.losses.append(f"`{recipe}`: a certificate adds over a fifth to the solve.")
    return table
