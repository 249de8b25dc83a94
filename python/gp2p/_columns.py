"""Handing columns of any type to a table of the library."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np

from ._errors import InputError
from ._library import Array, Handle, c


def is_instance(value: object, module: str, *names: str) -> bool:
    """As isinstance, for the classes of a module that need not be installed."""
    loaded = sys.modules.get(module)
    return isinstance(value, tuple(getattr(loaded, name, ()) for name in names))


def objects(values: Any) -> Array:
    """An array of the values themselves, be they tuples."""
    return np.fromiter(values, dtype=object, count=len(values))


def _array_and_gaps(values: Any) -> tuple[Array, Array | None]:
    if is_instance(values, "pandas", "Series", "Index"):
        if isinstance(values.dtype, np.dtype) and values.dtype.kind in "biuf":
            return values.to_numpy(), None
        plain = getattr(values.dtype, "numpy_dtype", np.dtype(object))
        gaps = np.asarray(values.isna())
        if plain.kind in "biuf":
            return values.to_numpy(dtype=plain, na_value=0), gaps
        return values.to_numpy(dtype=object), gaps
    if isinstance(values, np.ma.MaskedArray):
        return values.data, np.ma.getmaskarray(values)
    # A list stays objects: NumPy would round its large integers, or make all of it text.
    array = objects(values) if isinstance(values, list | tuple | range) else np.asarray(values)
    if array.dtype.kind != "O" or array.ndim != 1:
        return array, None
    if "pandas" in sys.modules:
        return array, sys.modules["pandas"].isna(array)
    return array, objects([x is None or (isinstance(x, float) and x != x) for x in array]) == 1


class Column:
    """The values of a column, and which of them are missing."""

    def __init__(self, table: str, name: str | None, values: Any) -> None:
        self.table, self.name = table, name
        self.values, self.gaps = _array_and_gaps(values)
        if self.values.ndim != 1:
            raise InputError(
                f"{table}: '{name}' must have one value for each row, "
                f"and has the shape {self.values.shape}"
            )

    def add_to(self, table: Handle) -> None:
        values, kind = self.values, self.values.dtype.kind
        name = None if self.name is None else self._encode(self.name.replace("\0", " "))
        gaps = None if self.gaps is None else np.ascontiguousarray(self.gaps, dtype=bool)
        if kind in "bi" or (kind == "u" and values.max(initial=0) < 2**63):
            whole = np.ascontiguousarray(values, dtype=np.int64)
            c.table_add_integers(table, name, whole.ctypes, None if gaps is None else gaps.ctypes)
        elif kind == "f":
            # A float32 stands for the short number that it prints as.
            reals = (values.astype(str) if values.itemsize < 8 else values).astype(np.float64)
            if gaps is not None:
                reals[gaps] = np.nan
            c.table_add_reals(table, name, reals.ctypes)
        else:
            texts = self._texts()
            c.table_add_texts(table, name, texts, len(texts))

    @staticmethod
    def _encode(value: str) -> bytes:
        return value.encode(errors="surrogatepass")

    def _texts(self) -> bytes:
        values = self.values
        if values.dtype.kind == "S":
            values = np.char.decode(values, errors="surrogateescape")
        if self.gaps is not None and self.gaps.any():
            values = np.where(self.gaps, "", values.astype(object))
        texts = list(map(str, values.tolist()))
        joined = "\0".join([*texts, ""])
        if joined.count("\0") != len(texts):
            row = next(row for row, cell in enumerate(texts) if "\0" in cell)
            raise InputError(f"{self.table}: row {row}: '{self.name}' holds a NUL character")
        return self._encode(joined)
