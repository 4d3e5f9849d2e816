"""A request's windows after its first: from the same cell, or from further columns."""

import re
from collections.abc import Iterable

import polars as pl

from rvrp.tasks.ingestion import row_faults, rule_columns
from rvrp.tasks.ingestion.reading.pairs import split_window, split_windows
from rvrp.tasks.ingestion.reading.values import ValueReader
from rvrp.tasks.ingestion.schemas import WINDOWS

_BETWEEN = r"[|;,]"
_REST = "window_1"  # what follows the first window in its cell
_A_LIST = "should be windows such as 09:00-12:00|14:00-17:00"
_CROSSED = "a window should not end before it starts, unless a courier's shift runs over midnight"


def with_first_apart(cells: pl.DataFrame) -> pl.DataFrame:
    """A cell is taken apart only if each part is a window."""
    lists = cells["window"].filter(cells["window"].str.contains(_BETWEEN)).unique()
    found = {cell: _parts(cell) for cell in lists}
    found = {c: p for c, p in found.items() if p and all(any(split_window(w) or ()) for w in p)}
    if not found:
        return cells
    rest = {cell: "|".join(parts[1:]) or None for cell, parts in found.items()}
    return cells.with_columns(
        pl.col("window").replace({cell: parts[0] for cell, parts in found.items()}),
        pl.col("window").replace_strict(rest, default=None, return_dtype=pl.String).alias(_REST),
    )


def columns_among(names: Iterable[str]) -> list[str]:
    names = list(names)
    return [_REST] * (_REST in names) + rule_columns.windows_among(names)


def read_trips_and_loads(
    text: pl.DataFrame, rows: pl.DataFrame, reader: ValueReader, has_night_shift: bool
) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """The rows with `further_windows`, and the faults."""
    parts, found = [], []
    for name in columns_among(text.columns):
        if name.startswith("window"):
            cells = text[name].alias("window" if name == _REST else name)
            windows = _of_cells(cells, reader)
            found.append(
                row_faults.of_cells(cells, windows.filter("is_bad")["row"].unique(), _A_LIST)
            )
        elif name.startswith("latest"):
            ends = rule_columns.goes_with(name)
            cells, windows = text[name], rows.select(earliest=ends[0], latest=ends[1])
            windows = windows.with_row_index("row")
            found += row_faults.of_other_days(text, rows, reader, has_night_shift, ends)
        else:
            continue
        windows = windows.select("row", "earliest", pl.col("latest").replace(0.0, 1440.0))
        crossed = windows.filter(pl.col("latest") < pl.col("earliest"), not has_night_shift)
        found.append(row_faults.of_cells(cells, crossed["row"].unique(), _CROSSED))
        parts.append(windows.filter(pl.coalesce("earliest", "latest").is_not_null()))
    if not parts:
        return rows, found
    lists = pl.concat(parts).group_by("row").agg(further_windows=pl.struct("earliest", "latest"))
    rows = rows.with_row_index("row").join(lists, on="row", how="left", maintain_order="left")
    return rows.drop("row").cast({"further_windows": WINDOWS}), found


def _parts(cell: str) -> list[str]:
    return [part.strip() for part in re.split(_BETWEEN, cell) if part.strip()]


def _of_cells(cells: pl.Series, reader: ValueReader) -> pl.DataFrame:
    """One row for each window: row, earliest, latest and is_bad."""
    parts = cells.str.extract_all(r"[^|;,\s][^|;,]*").alias("part").to_frame()
    parts = parts.with_row_index("row").explode("part").drop_nulls()
    ends = split_windows(parts["part"], counts_minutes=reader.counts_from_midnight(cells.name))
    start, end = (reader.times(ends[name].alias(cells.name)) for name in ("start", "end"))
    is_bad = ~ends["is_split"]
    for written, time in ((ends["start"], start), (ends["end"], end)):
        is_bad |= written.is_not_null() & ~time.is_between(0, 1440).fill_null(False)
    return parts.select("row", earliest=start, latest=end, is_bad=is_bad)
