#!/usr/bin/env python3
"""Checks the sources against the map in docs/architecture.md.

Includes must follow its table of folders, and no two headers, or types in headers, share a name.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

PUBLIC = "gp2p"
# No other subfolder may be included from outside its folder.
OPEN_SUBFOLDERS = {"bound/cuts", "ptas/loop"}


def read_map(root: Path) -> dict[str, set[str]]:
    """Each folder, and those that it may include."""
    page = (root / "docs/architecture.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(\w+)/` \|[^|]*\|([^|]*)\|$", page, re.MULTILINE)
    return {folder: set(re.findall(r"`(\w+)`", allowed)) for folder, allowed in rows}


def sources(root: Path) -> list[Path]:
    found = (path for top in ("include", "src", "viewer") for path in (root / top).rglob("*"))
    return sorted(path for path in found if path.suffix in (".c", ".h", ".cpp"))


def folder_of(path: Path) -> str:
    return path.parts[1] if path.parts[0] in ("src", "include") else path.parts[0]


def map_faults(allowed: dict[str, set[str]]) -> Iterator[str]:
    """A folder may name only those above it in the table, which rules out cycles."""
    earlier: set[str] = set()
    for folder, others in allowed.items():
        for other in sorted(others - earlier):
            yield f"docs/architecture.md: {folder} may include {other}, which is not above it"
        earlier.add(folder)


def include_faults(root: Path, allowed: dict[str, set[str]]) -> Iterator[str]:
    for path in sources(root):
        name = path.relative_to(root)
        own = folder_of(name)
        if own not in allowed and own != PUBLIC:
            yield f"{name}: the folder {own} is not in docs/architecture.md"
            continue
        for header in re.findall(r'^#include "(.*/.*)"', path.read_text("utf-8"), re.MULTILINE):
            parts = [part for part in header.split("/") if part != ".."][:-1]
            if parts[0] in (own, PUBLIC):
                continue
            if parts[0] not in allowed.get(own, ()):
                yield f"{name}: {own} may not include {header}"
            elif len(parts) > 1 and "/".join(parts) not in OPEN_SUBFOLDERS:
                yield f"{name}: {header} is internal to {parts[0]}"


def name_faults(root: Path) -> Iterator[str]:
    places: dict[str, list[str]] = defaultdict(list)
    for path in sources(root):
        if path.suffix == ".h":
            types = re.findall(r"^(?:\}|typedef .*) (\w+);", path.read_text("utf-8"), re.MULTILINE)
            for name in (path.name, *types):
                places[name].append(str(path.relative_to(root)))
    for name, paths in places.items():
        if len(paths) > 1:
            yield f"{name} is defined more than once: {', '.join(paths)}"


def main() -> None:
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent.parent
    allowed = read_map(root)
    faults = [*map_faults(allowed), *include_faults(root, allowed), *name_faults(root)]
    sys.exit("\n".join(faults) if faults else 0)


if __name__ == "__main__":
    main()
