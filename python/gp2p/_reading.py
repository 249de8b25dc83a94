"""From a call's inputs to an instance of the library."""

from __future__ import annotations

import contextlib
import ctypes
import importlib
import os
from functools import cached_property
from typing import Any

import numpy as np

from ._columns import objects
from ._errors import InputError, warn
from ._library import Array, Handle, c, create, fetch, text
from ._progress import wait_for
from ._settings import Settings, is_many
from ._tables import Table, from_arrays, from_edges, from_nodes, is_graph

_SITE_OPTIONS = ("sites", "supplies", "demands", "junctions")
_AMOUNTS = ("charge", "supply", "demand")


def _sites_of_graph(graph: Any, keywords: dict[str, Any]) -> Table:
    if keywords.get("links") is not None:
        raise InputError("a graph has its own links; give it or links=, not both")
    edges = keywords["links"] = from_edges("edges", graph)
    keywords["id_column"] = "none"
    priced = keywords.get("cost_column") or keywords.get("cost_per_length_column")
    if not priced and any(column.name == "weight" for column in edges.columns):
        keywords["cost_column"] = "weight"
    named = [keywords.get(f"{kind}_column") for kind in _AMOUNTS]
    return from_nodes(graph, [*_AMOUNTS, *(name for name in named if isinstance(name, str))])


def _sites_of_arrays(keywords: dict[str, Any]) -> Table | None:
    """Takes the arrays out of the keywords. A single number stays an option of the reader."""
    points, columns = keywords.pop("points", None), {}
    for keyword in ("ids", *_AMOUNTS, "opening_cost", "penalty"):
        if is_many(keywords.get(keyword)) or keyword in ("ids", "charge"):
            if (values := keywords.pop(keyword, None)) is not None:
                columns["id" if keyword == "ids" else keyword] = values
    for title in columns.keys() & {"opening_cost", "penalty"}:
        keywords[f"{title}_column"] = title
    return from_arrays(points, columns) if columns or points is not None else None


def _read(path: bytes | None, options: Settings) -> Handle:
    def read() -> Handle:
        return create(c.instance_read, c.instance_free, path, options.handle)

    try:
        return read()
    except InputError as error:
        if "needs GDAL, which did not load" not in str(error):
            raise
    with contextlib.suppress(ImportError):
        importlib.import_module("pyogrio")  # which brings a GDAL that the library can use
    return read()


def notes_of(kind: str, handle: Handle) -> list[str]:
    """The notes of an "instance" or a "solution". Those that are warnings are raised as such."""
    notes = []
    for index in range(getattr(c, f"{kind}_note_count")(handle)):
        notes.append(text(getattr(c, f"{kind}_note")(handle, index)))
        if getattr(c, f"{kind}_note_is_warning")(handle, index):
            warn(notes[-1])
    return notes


class NativeInstance:
    """An instance of the library, and the caller's own ids of its sites."""

    def __init__(self, handle: Handle) -> None:
        self.handle = handle
        self.count: int = c.instance_site_count(handle)
        self.dimension: int = c.instance_dimension(handle)
        self.notes = notes_of("instance", handle)
        self.sources = [
            os.path.abspath(os.fsdecode(c.instance_source(handle, index)))
            for index in range(c.instance_source_count(handle))
        ]
        self.given_ids: list[Array | None] = []  # for each origin; None for a file
        self.from_arrays = self.has_shapes = False

    @classmethod
    def read(cls, sites: Any, keywords: dict[str, Any]) -> NativeInstance:
        """Reads the sites, with the reader's keywords, which it removes."""
        arrays = _sites_of_arrays(keywords)
        if arrays and sites is not None:
            raise InputError("give the sites as a table or as arrays, not both")
        sites = _sites_of_graph(sites, keywords) if is_graph(sites) else arrays or sites
        options = Settings(c.read_options_new).take(keywords)
        path = None if sites is None else options.source("sites", sites)
        instance = cls(wait_for(lambda: _read(path, options)))
        instance.from_arrays = arrays is not None or isinstance(sites, np.ndarray)
        instance._keep_ids(options)
        return instance

    def _keep_ids(self, options: Settings) -> None:
        tables = [table for inputs in options.inputs.values() for table in inputs if table]
        self.has_shapes = any(table.shapes is not None for table in tables)
        origins = [table for option in _SITE_OPTIONS for table in options.inputs.get(option, [])]
        for origin, table in enumerate(origins[: c.instance_origin_count(self.handle)]):
            column = c.instance_origin_id_column(self.handle, origin)
            self.given_ids.append(table.ids(column) if table else None)
            if table and table.repeats_labels and column < 0:
                warn(f"{table.name}: its index repeats labels, so the ids are the rows' positions")

    @cached_property
    def _origins(self) -> list[Array]:
        return fetch(c.instance_get_origins, [self.handle], self.count, np.intc, np.intc)

    def texts(self) -> Array:
        """The ids as the library spells them."""
        size = ctypes.c_size_t()
        address = c.instance_get_ids(self.handle, ctypes.byref(size))
        return objects(text(ctypes.string_at(address, size.value)).split("\0")[:-1])

    @cached_property
    def ids(self) -> Array:
        """The ids as they came in. Those of files and of new junctions are the library's."""
        origin, row = self._origins
        if len(self.given_ids) == 1 and self.given_ids[0] is not None and origin[-1] == 0:
            return self.given_ids[0][row]
        parts = [
            (origin == index, ids[row[origin == index]])
            for index, ids in enumerate(self.given_ids)
            if ids is not None
        ]
        whole = sum(len(ids) for _, ids in parts) == self.count
        if whole and len({ids.dtype for _, ids in parts}) == 1:
            return np.concatenate([ids for _, ids in parts])
        merged = self.texts()
        for sites, ids in parts:
            merged[sites] = ids.astype(object)
        return merged

    @cached_property
    def tables(self) -> Array | None:
        """Where several tables hold the sites, the name of each one's; "" for a new junction."""
        count = c.instance_origin_count(self.handle)
        names = [text(c.instance_origin_name(self.handle, index)) for index in range(count)]
        return objects([*names, ""])[self._origins[0]] if count > 1 else None

    def amounts(self, whole: Array) -> Array:
        """Amounts in the user's unit. They stay integers unless the input has decimals."""
        decimals = c.instance_decimals(self.handle)
        if decimals == 0:
            return whole
        scaled: Array = whole / 10.0**decimals if decimals > 0 else whole * 10.0**-decimals
        return scaled

    def coordinates(self) -> Array:
        coordinates = np.empty((self.count, self.dimension))
        c.instance_get_sites(self.handle, coordinates.ctypes, None, None, None)
        return coordinates

    def axes(self) -> list[str]:
        if c.instance_is_geographic(self.handle):
            return ["lon", "lat"]
        numbered = [f"x{axis + 1}" for axis in range(self.dimension)]
        return numbered if self.dimension > 3 else ["x", "y", "z"][: self.dimension]

    def supply_and_demand(self) -> tuple[Array, Array]:
        supply, demand, unlimited = fetch(
            c.instance_get_sites, [self.handle], self.count, None, np.int64, np.int64, bool
        )
        supply = self.amounts(supply)
        supply = np.where(unlimited, np.inf, supply) if unlimited.any() else supply
        return supply, self.amounts(demand)
