"""Frames and the answers of queries as tables, like those of files."""

import hashlib
from dataclasses import replace
from typing import Any

import polars as pl

from rvrp.findings import refusal
from rvrp.tasks.ingestion.reading import grids, limits
from rvrp.tasks.ingestion.reading.table import Table, table_of


def table_from(frame: Any, name: str, form: str = "a frame") -> Table:
    """Its first row is line 1."""
    import pyarrow

    try:
        if type(frame).__module__.startswith("pandas"):
            frame = frame.to_frame() if frame.ndim == 1 else frame
            frame = frame.reset_index() if any(frame.index.names) else frame
            frame = pl.DataFrame([column_of(str(h), cells) for h, cells in _of_pandas(frame)])
        grid = grids.from_frame(pl.DataFrame(frame), form)
    except (pl.exceptions.PolarsError, pyarrow.ArrowException, ValueError) as error:
        raise refusal("damaged", f"it cannot be read as a table: {error}", name) from None
    limits.require_at_most(grid.cells.height - 1, limits.MOST_ROWS, "rows", name)
    sha256 = hashlib.sha256(grid.cells.write_csv().encode()).hexdigest()
    if not (table := table_of(grid, name, sha256, "", lambda row: 0)):
        raise refusal("empty", "it has no columns.", name)
    return replace(table, is_file=False)


def _of_pandas(frame: Any) -> list[tuple[object, Any]]:
    return [
        (header, cells.where(cells.notna(), None).tolist() if cells.dtype == object else cells)
        for header, cells in frame.items()
    ]


def column_of(header: str, cells: Any) -> pl.Series:
    """Python objects may be of any type, and of several in one column, so each becomes text."""
    if isinstance(cells, list):
        return pl.Series(header, [_as_text(cell) for cell in cells], pl.String)
    return pl.Series(header, cells)


def _as_text(cell: object) -> str | None:
    if isinstance(cell, list | tuple):
        return "|".join(map(str, cell))
    if isinstance(cell, float):  # so that customer 123.0 is customer 123
        return repr(float(cell)).removesuffix(".0")
    return None if cell is None else str(cell)
