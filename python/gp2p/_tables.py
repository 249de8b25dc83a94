"""Frames, arrays and graphs as tables of the library, which its reader then interprets."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._columns import Column, is_instance, objects
from ._errors import InputError, warn
from ._library import Array, Handle, c, create, encode


@dataclass
class Table:
    name: str
    rows: int
    columns: list[Column] = field(default_factory=list)
    labels: Column | None = None
    repeats_labels: bool = False
    points: Array | None = None
    shapes: Array | None = None  # of Shapely
    crs: Any = None

    def add(self, name: object, values: Any) -> None:
        column = Column(self.name, str(name), values)
        if len(column.values) != self.rows:
            raise InputError(
                f"{self.name}: '{name}' has {len(column.values)} values for {self.rows} rows"
            )
        self.columns.append(column)

    def ids(self, id_column: int) -> Array:
        """A copy of the ids as they came in."""
        column = self.columns[id_column] if id_column >= 0 else self.labels
        return column.values.copy() if column else np.arange(self.rows)

    def native(self) -> Handle:
        if self.rows >= 2**31:
            raise InputError(f"{self.name}: {self.rows} rows are too many")
        table = create(c.table_new, c.table_free, encode(self.name), self.rows)
        for column in [*self.columns, *filter(None, [self.labels])]:
            column.add_to(table)
        if self.points is not None:
            c.table_set_points(table, min(self.points.shape[1], 2**31 - 1), self.points.ctypes)
        if self.shapes is not None:
            import shapely

            parts = shapely.to_wkb(self.shapes, output_dimension=2)
            parts[shapely.is_missing(self.shapes)] = b""
            sizes = np.fromiter(map(len, parts), np.int64, self.rows)
            c.table_set_shapes(table, b"".join(parts), sizes.ctypes)
        if self.crs is not None:
            c.table_set_crs(table, encode(spell_crs(self.crs)))
        return table


def spell_crs(crs: Any) -> str:
    return str(crs.to_wkt() if hasattr(crs, "to_wkt") else crs)


def is_graph(value: object) -> bool:
    return is_instance(value, "networkx", "Graph")


def is_rows(value: object) -> bool:
    return isinstance(value, list | tuple) and bool(value) and isinstance(value[0], list | tuple)


def _from_frame(name: str, frame: Any) -> Table:
    table, index = Table(name, len(frame)), frame.index
    for place, title in enumerate(frame.columns):
        values = frame.iloc[:, place]
        if values.dtype.name != "geometry":
            table.add(title, values)
        elif table.shapes is None or title == getattr(frame, "active_geometry_name", "geometry"):
            table.shapes, table.crs = np.asarray(values), values.array.crs
    for level, title in enumerate(index.names):
        if title is not None and title not in frame.columns:
            table.add(title, index.get_level_values(level))
    table.repeats_labels = not index.is_unique
    if index.is_unique:
        table.labels = Column(name, None, index.to_flat_index())
    return table


def _from_columns(name: str, columns: Mapping[Any, Any]) -> Table:
    """The first column sets the number of rows."""
    given = list(columns.items())
    first = [Column(name, str(title), values) for title, values in given[:1]]
    table = Table(name, len(first[0].values) if first else 0, first)
    for title, values in given[1:]:
        table.add(title, values)
    return table


def _from_rows(name: str, rows: Array) -> Table:
    if rows.ndim != 2 or rows.shape[1] not in (2, 3):
        raise InputError(
            f"{name}: an array of links has the columns from, to and maybe cost, "
            f"and this has the shape {rows.shape}"
        )
    return _from_columns(name, dict(zip(("from", "to", "cost"), rows.T, strict=False)))


def _coordinates(name: str, points: Any) -> Array:
    try:
        given = np.ma.asarray(points)
        if given.dtype.kind not in "biufO":
            raise TypeError(f"they are of the type {given.dtype}")
        array = np.ma.filled(given.astype(np.float64, copy=False), np.nan)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be numbers, in rows of one length: {error}") from None
    if array.ndim not in (1, 2):
        raise InputError(f"{name} must have the shape (sites, dimension), not {array.shape}")
    return np.ascontiguousarray(array if array.ndim == 2 else array[:, None])


def from_arrays(points: Any, columns: Mapping[str, Any]) -> Table:
    """The sites that `points` and arrays of amounts describe. Either may be absent."""
    if points is None:
        return _from_columns("sites", columns)
    coordinates = _coordinates("points", points)
    table = Table("sites", len(coordinates), points=coordinates)
    for title, values in columns.items():
        table.add(title, values)
    return table


def _add_attributes(
    table: Table, records: list[dict[Any, Any]], skip: Collection[str], zero: Collection[str] = ()
) -> None:
    for key in dict.fromkeys(key for record in records for key in record if key not in skip):
        absent = 0 if str(key).lower() in zero else None
        table.add(key, [record.get(key, absent) for record in records])


def from_nodes(graph: Any, amount_columns: Collection[str]) -> Table:
    """A graph's nodes. One that lacks an attribute of amounts has none."""
    table = Table("nodes", len(graph), crs=graph.graph.get("crs"))
    table.labels = Column(table.name, None, objects(graph))
    records = [record for _, record in graph.nodes(data=True)]
    _add_attributes(table, records, ["pos"], [name.lower() for name in amount_columns])
    if records and all("pos" in record for record in records):
        table.points = _coordinates("the nodes' 'pos'", [record["pos"] for record in records])
    return table


def from_edges(name: str, graph: Any) -> Table:
    """A graph's edges. As in NetworkX, edges without any attribute weigh 1."""
    if graph.is_directed():
        warn(f"{name}: the graph is directed, but a link carries supply either way")
    edges = list(graph.edges(data=True))
    table = Table(name, len(edges), crs=graph.graph.get("crs"))
    table.add("from", [edge[0] for edge in edges])
    table.add("to", [edge[1] for edge in edges])
    _add_attributes(table, [edge[2] for edge in edges], ["from", "to"])
    if len(table.columns) == 2:
        table.add("weight", np.ones(len(edges)))
    return table


def as_table(name: str, value: Any, holds_links: bool) -> Table:
    if is_instance(value, "geopandas", "GeoSeries"):
        value = value.to_frame("geometry")
    if is_instance(value, "pandas", "DataFrame"):
        return _from_frame(name, value)
    if is_instance(value, "shapely", "Geometry"):
        return Table(name, 1, shapes=objects([value]))
    if isinstance(value, Mapping):
        return _from_columns(name, value)
    if isinstance(value, np.ndarray) and value.dtype.names:
        return _from_columns(name, {title: value[title] for title in value.dtype.names})
    if (isinstance(value, np.ndarray) or is_rows(value)) and holds_links:
        return _from_rows(name, np.array(value, dtype=object) if is_rows(value) else value)
    if is_graph(value) and holds_links:
        return from_edges(name, value)
    advice = "; coordinates go to points=" if isinstance(value, np.ndarray | list) else ""
    raise InputError(
        f"{name} takes a path, a DataFrame, a GeoDataFrame, a structured array or a dict of "
        f"columns, not {type(value).__name__}{advice}"
    )
