"""Checked columns, with one value for each row of a table."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Names = NDArray[np.str_]
_Table = TypeVar("_Table")

TOLERANCE = 1e-7  # absorbs rounding in sums of minutes and of demands


def numbers(name: str, values: ArrayLike, size: int, *, signed: bool = False) -> Floats:
    """One number for each row; a single number stands for all of them."""
    array = np.asarray(values, dtype=np.float64)
    if array.shape not in ((), (size,)):
        raise ValueError(f"{name} needs one value or {size}, but has shape {array.shape}")
    if not signed and not (array >= 0).all():
        raise ValueError(f"{name} must be zero or more, and not NaN")
    return np.broadcast_to(array, size).copy()


def finite(name: str, values: ArrayLike, size: int) -> Floats:
    array = numbers(name, values, size)
    if np.isinf(array).any():
        raise ValueError(f"{name} must be finite")
    return array


def skill_sets(values: Sequence[Iterable[str]] | None, size: int) -> NDArray[np.object_]:
    if values is not None and (len(values) != size or any(isinstance(v, str) for v in values)):
        raise ValueError(f"skills needs {size} collections of names")
    sets = [frozenset()] * size if values is None else map(frozenset, values)
    return np.fromiter(sets, object, size)


def texts(values: ArrayLike, size: int) -> Names:
    return np.broadcast_to(np.asarray(values, np.str_), size).copy()


def named(name: str, columns: Mapping[str, ArrayLike] | None, size: int) -> dict[str, Floats]:
    if "" in (columns or ()):
        raise ValueError(f"each of the {name} needs a name")
    return {key: numbers(name, values, size) for key, values in (columns or {}).items()}


def taken(table: _Table, rows: Indices) -> _Table:
    """The same table with only these rows of each of its columns."""
    rows = np.asarray(rows, np.intp)

    def part(column: Any) -> Any:
        if isinstance(column, dict):
            return {name: values[rows] for name, values in column.items()}
        if isinstance(column, np.ndarray):
            return column[rows]
        return column.take(rows) if hasattr(column, "take") else column

    return altered(table, **{name: part(column) for name, column in vars(table).items()})


def altered(table: _Table, **columns: object) -> _Table:
    """A copy with these columns, unchecked. Every other rule goes along."""
    other = copy.copy(table)
    vars(other).update(columns)
    return other
