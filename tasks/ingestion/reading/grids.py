"""Each file format as a grid of text. The header is found later, among the grid's rows."""

import csv
import io
import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import polars as pl

from rvrp.findings import refusal
from rvrp.tasks.ingestion.reading import limits

TITLE_ROWS = 50  # the header is among the first so many rows
UNCOMPUTED = "(formula with no result)"  # what such a cell of a workbook is read as
_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_END = "\x01"  # a last line of our own, which a quote left open swallows


class Merge(NamedTuple):
    """Cells of one column that a workbook shows as one."""

    first_line: int
    last_line: int
    column: int


@dataclass(frozen=True, eq=False)
class Grid:
    cells: pl.DataFrame
    lines: Sequence[int] | pl.Series
    form: str  # in words, for the user
    has_typed_numbers: bool = True  # then a point in a number is a decimal point
    cut_line: int | None = None  # a last line that seems to stop short
    merges: Sequence[Merge] = ()
    hidden_lines: Sequence[int] = ()


def from_text(text: str, name: str, encoding: str, score: Callable[[list[str]], float]) -> Grid:
    """Read CSV. The separator is the one under which a line gets the best `score` as a header."""
    declared = re.match(r'"?sep=([,;\t|])"?[,;\t ]*(?=\n)', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    top = text[:100_000].split("\n")[:TITLE_ROWS]

    def merit(separator: str) -> tuple[float, int]:
        rows = [line.split(separator) for line in top]
        return max(1, *map(score, rows)), sum(map(len, rows)) + 3 * sum(len(r) > 1 for r in rows)

    separator = declared[1] if declared else max(_SEPARATORS, key=merit)
    rows = _records(text, separator, name)
    last = rows["row"].tail(2).str.count_matches("\0", literal=True)
    is_cut = not text.endswith("\n") and rows.height > 2 and last[-1] < last[0]
    joined = rows["row"].str.strip_chars_end("\0")
    width = max(joined.str.count_matches("\0", literal=True).top_k(1), default=0) + 1
    limits.require_at_most(width, limits.MOST_COLUMNS, "columns", name)
    cells = joined.str.split_exact("\0", width - 1).struct.unnest()
    form = f"{encoding} text with {_SEPARATORS[separator]}"
    return Grid(cells, rows["line"], form, False, rows["line"][-1] if is_cut else None)


def _records(text: str, separator: str, name: str) -> pl.DataFrame:
    """Each `row` with NUL between its cells, which is quick to hand to Polars, and its `line`."""
    source = io.StringIO(f"{text}\n{_END}\n")
    records: list[str] = []
    try:
        records += map("\0".join, csv.reader(source, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        records.append(f"\n{_END}")
    limits.require_at_most(len(records), limits.MOST_ROWS + 2, "rows", name)
    breaks = pl.col("row").str.count_matches("\n", literal=True)
    rows = pl.DataFrame({"row": records}).with_columns(line=(breaks + 1).cum_sum() - breaks)
    for row, line in rows.filter(breaks > 0).iter_rows():
        # A quoted line break is fine, unless what follows it looks like a whole row.
        rest = [part for cell in row.split("\0") for part in cell.split("\n")[1:]]
        if any(p == _END or p.count(separator) >= max(row.count("\0"), 3) for p in rest):
            why = "a quote is opened and not closed, or a cell is far too long."
            raise refusal("open_quote", why, name, line, "Close the quote, or shorten the cell.")
    return rows.head(-1).filter(pl.col("row") != "")


def from_json(text: str, name: str) -> Grid:
    """One object a line, or one array of them. Numbers stay as they were typed."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
    records: dict[int, Any] = {}
    is_array, line = text.lstrip().startswith("["), 1
    try:
        for line, part in enumerate([text] if is_array else text.split("\n"), start=1):
            if part.strip():
                found = decoder.decode(part)
                records.update(enumerate(found, start=1) if is_array else [(line, found)])
        keys = list(dict.fromkeys(key for record in records.values() for key in record.keys()))  # noqa: SIM118
        limits.require_at_most(len(keys), limits.MOST_COLUMNS, "columns", name)
        columns = [[key, *(_as_text(r.get(key)) for r in records.values())] for key in keys]
        return Grid(pl.DataFrame(columns, orient="col"), [0, *records], "JSON")
    except (ValueError, AttributeError, RecursionError, TypeError) as error:
        why = f"this is not JSON Lines ({error})."
        raise refusal("damaged", why, name, line, "Write one object on each line.") from error


def _as_text(value: object) -> str:
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return "|".join(value)
    return "" if value is None else value if isinstance(value, str) else json.dumps(value)


def from_parquet(data: bytes, name: str) -> Grid:
    import pyarrow
    import pyarrow.parquet

    try:
        about = pyarrow.parquet.read_metadata(io.BytesIO(data))
        size = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
        limits.require_at_most(about.num_rows, limits.MOST_ROWS, "rows", name)
        limits.require_at_most(about.num_columns, limits.MOST_COLUMNS, "columns", name)
        limits.require_at_most(size, limits.MOST_BYTES, "bytes when unpacked", name)
        frame = pl.DataFrame(pyarrow.parquet.read_table(pyarrow.BufferReader(data)))
        return from_frame(frame, "Parquet")
    except (pyarrow.ArrowException, OSError, ValueError, pl.exceptions.PolarsError) as error:
        why = f"it cannot be read as Parquet ({error})."
        raise refusal("damaged", why, name, remedy="Export it again.") from error


def from_frame(frame: pl.DataFrame, form: str) -> Grid:
    columns = (pl.Series([column.name]).append(_column_as_text(column)) for column in frame)
    cells = pl.DataFrame({str(i): column for i, column in enumerate(columns)})
    return Grid(cells, range(len(frame) + 1), form)


def _column_as_text(column: pl.Series) -> pl.Series:
    if column.dtype == pl.Object:
        return pl.Series([None if v is None else str(v) for v in column], dtype=pl.String)
    if column.dtype.is_float():  # so that customer 123.0 is customer 123
        return column.cast(pl.String).str.strip_suffix(".0")
    if isinstance(column.dtype, pl.Duration):
        column = column.dt.total_seconds()
        return pl.select(
            pl.format("{}:{}:{}", column // 3600, column // 60 % 60, column % 60)
        ).to_series()
    if isinstance(column.dtype, pl.List) and not column.dtype.inner.is_nested():
        return column.cast(pl.List(pl.String)).list.join("|")
    if column.dtype.is_nested() or column.dtype == pl.Binary:
        texts = [None if v is None else json.dumps(v, default=str) for v in column.to_list()]
        return pl.Series(texts, dtype=pl.String)
    return column.cast(pl.String).str.replace_all("\0", "", literal=True)
