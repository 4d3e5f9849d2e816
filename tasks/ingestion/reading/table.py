"""A file as tables of text under their headers, each row with its line."""

import hashlib
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import polars as pl

from rvrp.findings import Finding, refusal
from rvrp.tasks.ingestion.reading import grids, limits
from rvrp.tasks.ingestion.reading.files import read_bytes
from rvrp.tasks.ingestion.reading.words import UNKNOWN, meanings_of, plain
from rvrp.tasks.ingestion.reading.workbooks import from_workbook
from rvrp.tasks.workspace import IngestSettings, decode, setting_line

TOTALS = r"(?i)^(grand |sub ?)?(totals?|totaal|totale|sum|summe|somme|gesamt\w*)\b"
_UNTIDY = r"^[\s=\ufeff\u200b]|[\s\ufeff\u200b]$"
_GUARDED = r'^="([^"]*)"$'
_PLAINLY_A_HEADER = 3  # known cells in one row
_Score = Callable[[Sequence[str | None]], float]


@dataclass(frozen=True, eq=False)
class Table:
    """`cells` holds trimmed text under the file's own headers, and null for an empty cell."""

    name: str
    sha256: str
    sheet: str
    form: str
    has_typed_numbers: bool
    cells: pl.DataFrame
    lines: pl.Series
    damage: pl.Series  # for a row that does not fit the header, why
    hidden_lines: Sequence[int]
    merged_lines: dict[str, list[int]]  # by header: those that got their text from the cell above
    findings: list[Finding] = field(default_factory=list)
    is_file: bool = True

    @property
    def origin(self) -> str:
        """Where it came from, for the ledger."""
        return str(Path(self.name).absolute()) if self.is_file else self.name

    def only(self, rows: pl.Series) -> "Table":
        parts = {name: getattr(self, name).filter(rows) for name in ("cells", "lines", "damage")}
        return replace(self, **parts)


def read_tables(path: Path, settings: IngestSettings) -> list[Table]:
    """The table of each sheet that has one. A file that is no workbook has just one."""
    data, name = read_bytes(path), str(path)
    score, findings = partial(_score, set(map(plain, settings.columns.values()))), []
    if data.startswith(b"SQLite format 3"):
        url = setting_line("source.url", f"sqlite:///{path.absolute()}")
        remedy = f"Set {url} and a query in source.requests, and run: rvrp ingest --source"
        raise refusal("database", "it is a SQLite database.", name, remedy=remedy)
    if data.startswith(b"PAR1"):
        sheets = {"": grids.from_parquet(data, name)}
    elif data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        sheets = from_workbook(data, name)
    else:
        text, encoding = decoded = decode(data, name, settings.encoding)
        is_json = text[:200].lstrip("[ \n\t").startswith("{")
        grid = (
            grids.from_json(text, name) if is_json else grids.from_text(text, name, encoding, score)
        )
        sheets = {"": grid}
        if not decoded.is_unicode and (odd := re.search(r"[^\x00-\x7f]", text)):
            at, apart = odd.start(), r'[,;|\t\n"]'
            cell = (
                re.split(apart, text[max(at - 30, 0) : at])[-1]
                + re.split(apart, text[at : at + 30])[0]
            )
            message = f"It is not Unicode. As {encoding}, a cell reads '{cell}'."
            remedy = "If that is wrong, set ingest.encoding."
            findings.append(Finding("code_page", "note", message, remedy=remedy))
    sha256 = hashlib.sha256(data).hexdigest()
    tables = [table_of(grid, name, sha256, title, score) for title, grid in sheets.items()]
    if not any(tables):
        raise refusal("empty", "it is empty.", name, remedy="Export it again.")
    return [replace(own, findings=findings + own.findings) for own in tables if own]


def _score(mapped: set[str], row: Sequence[str | None]) -> float:
    """How much a row looks like a header: its cells of known words, less its numbers."""
    cells = {cell.strip('" ') for cell in row[:100] if cell and len(cell) < 100} - {""}
    numbers = {cell for cell in cells if re.match(r"[-+]?\d", cell)}
    known = {own for own in map(meanings_of, cells - numbers) if own and UNKNOWN not in own}
    return len(known) + len((mapped - {""}) & set(map(plain, cells))) - len(numbers) / 2


def table_of(grid: grids.Grid, name: str, sha256: str, sheet: str, score: _Score) -> Table | None:
    cells, lines = _tidied(grid, name)
    if cells.is_empty():
        return None
    top, form, findings = _header_row(cells, score), grid.form, []
    if top:
        form += f", header on line {lines[top]}"
    header, cells, lines = cells.row(top), cells.slice(top + 1), lines.slice(top + 1)
    if end := _end_of_table(cells, lines, header, score):
        message = (
            f"another table begins, so the {cells.height - end:,} rows from here on are left out."
        )
        remedy = "If they are to be loaded, save them as a file of their own."
        findings.append(Finding("second_table", "alarm", message, name, lines[end], remedy))
        cells, lines = cells.head(end), lines.head(end)
    if cells.height > 1 and _ends_in_totals(cells):
        form += f", totals on line {lines[-1]} left out"
        cells, lines = cells.head(-1), lines.head(-1)
    is_header = pl.all_horizontal(pl.nth(i).eq_missing(pl.lit(h)) for i, h in enumerate(header))
    if (again := cells.select(is_header).to_series()).any():
        form += ", repeats of the header left out"
        cells, lines = cells.filter(~again), lines.filter(~again)
    damage, names = _damage(cells, header, lines, grid), _names(header)
    kept = [c.alias(n) for c, n, h in zip(cells, names, header, strict=True) if h or c.count()]
    cells, merged = _with_merges_filled(pl.DataFrame(kept), lines, grid.merges, names)
    hidden = lines.filter(lines.is_in(grid.hidden_lines)).to_list()
    typed = grid.has_typed_numbers
    return Table(name, sha256, sheet, form, typed, cells, lines, damage, hidden, merged, findings)


def _header_row(cells: pl.DataFrame, score: _Score) -> int:
    """The row that looks most like a header, unless a plain one stands above other rows."""
    rows = cells.head(grids.TITLE_ROWS).rows()
    scores = [max(score(row), 0) for row in rows]
    best = scores.index(max(scores))
    earlier = (
        at
        for at in range(best - 1)
        if scores[at] >= _PLAINLY_A_HEADER
        and scores[at + 1] < 1
        and 2 * sum(map(bool, rows[at + 1])) >= sum(map(bool, rows[at]))
    )
    return next(earlier, best)


def _end_of_table(
    cells: pl.DataFrame, lines: pl.Series, header: Sequence[str | None], score: _Score
) -> int | None:
    """The row after an empty one at which a table under other headers begins, with any title."""
    for start in (lines.diff() > 1).arg_true()[: grids.TITLE_ROWS]:
        for row in cells.slice(start, 4).rows():
            filled = sum(map(bool, row))
            if row != header and score(row) >= max(_PLAINLY_A_HEADER, 0.6 * filled):
                return int(start)
            if filled > 1:
                break
    return None


def _with_merges_filled(
    cells: pl.DataFrame, lines: pl.Series, merges: Sequence[grids.Merge], names: list[str]
) -> tuple[pl.DataFrame, dict[str, list[int]]]:
    """A merged cell counts for each of its rows, unless it begins in the header."""
    rows = {line: row for row, line in enumerate(lines)} if merges else {}
    sources: dict[str, dict[int, int]] = {}
    for first, last, column in merges:
        if first in rows and 0 <= column < len(names) and names[column] in cells:
            below = (line for line in range(first + 1, min(last, lines[-1]) + 1) if line in rows)
            sources.setdefault(names[column], {}).update(dict.fromkeys(below, first))
    filled = [
        cells[name].gather([rows[source.get(line, line)] for line in lines])
        for name, source in sources.items()
    ]
    return cells.with_columns(filled), {name: list(source) for name, source in sources.items()}


def _tidied(grid: grids.Grid, name: str) -> tuple[pl.DataFrame, pl.Series]:
    """The trimmed cells and the lines of the rows that are not empty."""
    limits.require_at_most(grid.cells.width, limits.MOST_COLUMNS, "columns", name)
    lines = pl.Series("line", grid.lines, pl.Int32)
    if grid.cells.is_empty():
        return grid.cells, lines
    longest = (
        grid.cells.select(pl.max_horizontal(pl.all().str.len_chars())).to_series().fill_null(0)
    )
    where = f"{name}, line {lines[(at := longest.arg_max() or 0)]}"
    limits.require_at_most(longest[at], limits.MOST_CHARACTERS, "characters in a cell", where)
    # ="007" is how some exports keep Excel from dropping the zeros.
    is_untidy = grid.cells.select(pl.all().str.contains(_UNTIDY).any()).row(0, named=True)
    text = pl.col([name for name in is_untidy if is_untidy[name]]).str.strip_chars()
    text = text.str.strip_chars("\ufeff\u200b").str.replace(_GUARDED, "$1")
    cells = grid.cells.with_columns(text).select(pl.when(pl.all() != "").then(pl.all()))
    is_filled = cells.select(pl.any_horizontal(pl.all().is_not_null())).to_series()
    return cells.filter(is_filled), lines.filter(is_filled)


def _ends_in_totals(cells: pl.DataFrame) -> bool:
    """The row is half empty or holds sums, so that a customer called Total is still a customer."""
    filled = [cell for cell in cells.row(-1) if cell]
    if not pl.Series(filled).str.contains(TOTALS).any():
        return False
    number = pl.all().str.replace(",", ".").cast(pl.Float64, strict=False)
    is_sum = (number.last() != 0) & number.sum().is_close(2 * number.last()) & (pl.len() > 3)
    sums = cells.select(pl.sum_horizontal(is_sum)).item()
    return len(filled) <= max(2, cells.width / 2) or sums > 1


def _damage(
    cells: pl.DataFrame, header: Sequence[str | None], lines: pl.Series, grid: grids.Grid
) -> pl.Series:
    """In text, cells beyond the header mean a stray separator, which has shifted the others."""
    width = max(i + 1 for i, name in enumerate(header) if name)
    beyond = [] if grid.has_typed_numbers else cells.columns[width:]
    is_long = pl.any_horizontal(False, *(pl.col(name).is_not_null() for name in beyond))
    reason = (
        pl.when(pl.lit(lines) == (grid.cut_line or -1))
        .then(pl.lit("the file ends in the middle of this row"))
        .when(is_long)
        .then(pl.lit("it has more cells than the header; quote cells that hold the separator"))
    )
    return cells.select(reason).to_series()


def _names(header: Sequence[str | None]) -> list[str]:
    names: list[str] = []
    for number, cell in enumerate(header, start=1):
        name = " ".join(cell.split()) if cell else f"column {number}"
        # Polars would take a name like ^...$ or * for a pattern.
        name = f"{name} " if name == "*" or (name.startswith("^") and name.endswith("$")) else name
        while name in names:
            name += "*"
        names.append(name)
    return names
