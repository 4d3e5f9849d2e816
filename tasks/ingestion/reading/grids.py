"""Each file format as a grid of text. The header is found later, among the grid's rows."""

import csv
import gc
import io
import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import polars as pl

from rvrp import InputError
from rvrp.tasks.ingestion.reading import limits
from rvrp.tasks.ingestion.reading.columns import HeaderFinder

TITLE_ROWS = 50  # the header is among the first so many rows
UNCOMPUTED = "(formula with no result)"  # what such a cell of a workbook is read as
_Rows = tuple[pl.DataFrame, list[int], list[int]]  # the cells, and each row's line and width
_CHUNK = 5000
_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_END = "\0"  # a last line of our own, which a quote left open swallows


class Merge(NamedTuple):
    """Cells of one column that a workbook shows as one."""

    first_line: int
    last_line: int
    column: int


@dataclass(frozen=True, eq=False)
class Grid:
    cells: pl.DataFrame
    lines: Sequence[int]
    form: str  # in words, for the user
    has_typed_numbers: bool = True  # then a point in a number is a decimal point
    cut_line: int | None = None  # a last line that seems to stop short
    merges: Sequence[Merge] = ()
    hidden_lines: Sequence[int] = ()


def from_text(text: str, name: str, encoding: str, finder: HeaderFinder) -> Grid:
    declared = re.match(r'"?sep=(.)"?[,;\t ]*(?=\n)', text, re.IGNORECASE)
    if declared and declared[1] in _SEPARATORS:
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text[:100_000].split("\n")[:TITLE_ROWS], finder)
    cells, lines, widths = _split(text, separator) or _parsed(text, separator, name)
    is_cut = not text.endswith("\n") and len(lines) > 2 and widths[-1] < widths[-2]
    form = f"{encoding} text with {_SEPARATORS[separator]}"
    return Grid(cells, lines, form, has_typed_numbers=False, cut_line=lines[-1] if is_cut else None)


def _separator(top: list[str], finder: HeaderFinder) -> str:
    """The one that shows most of our columns or, failing that, gives most lines the same width."""
    bare = [re.sub(r'"[^"]*"', "", line) for line in top]
    scores = finder.scores({s: [line.split(s) for line in top] for s in _SEPARATORS})

    def merit(separator: str) -> tuple[int, int, int]:
        widths = Counter(line.count(separator) for line in bare if separator in line)
        width, lines = max(widths.items(), key=lambda pair: pair[::-1], default=(0, 0))
        return max(scores[separator], 1), lines, width

    return max(_SEPARATORS, key=merit)


def _split(text: str, separator: str) -> _Rows | None:
    """The quick way, for text with no quotes and no row that is too wide."""
    if '"' in text or text.count("\n") > limits.MOST_ROWS:
        return None
    rows = pl.Series("row", text.split("\n"), pl.String).to_frame().with_row_index("line", 1)
    rows = rows.filter(pl.col("row").str.strip_chars(f"{separator} ") != "")
    widths = (rows["row"].str.count_matches(separator, literal=True) + 1).to_list()
    if not 0 < max(widths, default=0) <= limits.MOST_COLUMNS:
        return None
    cells = rows["row"].str.split_exact(separator, max(widths) - 1).struct.unnest()
    return cells.rename(lambda name: name.removeprefix("field_")), rows["line"].to_list(), widths


def _parsed(text: str, separator: str, name: str) -> _Rows:
    chunks, lines, widths, records = [], [], [], _records(text, separator, name)
    with _no_collection():
        while chunk := list(islice(records, _CHUNK)):
            lines += [line for line, _ in chunk]
            widths += [len(row) for _, row in chunk]
            limits.require_at_most(len(lines), limits.MOST_ROWS, "rows", name)
            chunks.append(_frame([row for _, row in chunk]))
    cells = pl.concat(chunks, how="diagonal", rechunk=True) if chunks else pl.DataFrame()
    return cells, lines, widths


@contextmanager
def _no_collection() -> Iterator[None]:
    """Rows hold no cycles, and looking for some among them would take most of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _records(text: str, separator: str, name: str) -> Iterator[tuple[int, list[str]]]:
    source = map(re.Match.group, re.finditer(r".*\n", f"{text}\n{_END}\n"))
    reader, line = csv.reader(source, delimiter=separator, skipinitialspace=True), 1
    try:
        for row in reader:
            if reader.line_num > line and _swallows_rows(row, separator):
                raise csv.Error
            while len(row) > limits.MOST_COLUMNS and not row[-1]:
                row.pop()
            if len(row) > limits.MOST_COLUMNS:
                limits.require_at_most(
                    len(row), limits.MOST_COLUMNS, "columns", f"{name}, line {line}"
                )
            if any(row) and row != [_END]:
                yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{name}, line {line}: a quote is opened and not closed, or a cell is longer than "
            f"{limits.MOST_CHARACTERS:,} characters. Close the quote, or shorten the cell."
        ) from error


def _swallows_rows(row: list[str], separator: str) -> bool:
    """A quoted line break is fine, unless what follows it looks like a whole row."""
    rest = [part for cell in row for part in cell.split("\n")[1:]]
    return any(part == _END or part.count(separator) >= max(len(row) - 1, 3) for part in rest)


def _frame(rows: list[list[str]]) -> pl.DataFrame:
    width = max(map(len, rows))
    rows = [row if len(row) == width else row + [""] * (width - len(row)) for row in rows]
    columns = zip(*rows, strict=True)
    return pl.DataFrame([pl.Series(str(i), column, pl.String) for i, column in enumerate(columns)])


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
        cells = _frame([keys, *([_as_text(r.get(key)) for key in keys] for r in records.values())])
    except (ValueError, AttributeError, RecursionError, TypeError) as error:
        raise InputError(
            f"{name}, line {line}: this is not JSON Lines ({error}). Write one object on each line."
        ) from error
    return Grid(cells, [0, *records], "JSON")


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
        columns = [pl.Series([column.name]).append(_column_as_text(column)) for column in frame]
    except (pyarrow.ArrowException, OSError, ValueError, pl.exceptions.PolarsError) as error:
        raise InputError(f"Could not read {name} as Parquet: {error}. Export it again.") from error
    cells = pl.DataFrame({str(i): column for i, column in enumerate(columns)})
    return Grid(cells, range(frame.height + 1), "Parquet")


def _column_as_text(column: pl.Series) -> pl.Series:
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
        return pl.Series(
            [None if v is None else json.dumps(v, default=str) for v in column.to_list()],
            dtype=pl.String,
        )
    return column.cast(pl.String)
