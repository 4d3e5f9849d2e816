"""A file as a table of text under its headers, each row with its line."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from rvrp import InputError
from rvrp.tasks.ingestion.reading import grids, limits
from rvrp.tasks.ingestion.reading.columns import HeaderFinder
from rvrp.tasks.ingestion.reading.files import read_bytes
from rvrp.tasks.ingestion.reading.workbooks import from_workbook
from rvrp.tasks.workspace import IngestSettings, decode

TOTALS = r"(?i)^(grand |sub ?)?(totals?|totaal|totale|sum|summe|somme|gesamt\w*)\b"


@dataclass(frozen=True, eq=False)
class Table:
    """`cells` holds trimmed text under the file's own headers, and null for an empty cell."""

    name: str
    sha256: str
    form: str
    has_typed_numbers: bool
    cells: pl.DataFrame
    lines: pl.Series
    damage: pl.Series  # for a row that does not fit the header, why
    hidden_lines: list[int]
    merged_lines: dict[str, list[int]]  # by header: those that got their text from the cell above

    def only(self, rows: pl.Series) -> "Table":
        parts = {name: getattr(self, name).filter(rows) for name in ("cells", "lines", "damage")}
        return replace(self, **parts)


def read_table(path: Path, finder: HeaderFinder, settings: IngestSettings) -> Table:
    data, name = read_bytes(path), str(path)
    grid = _grid(data, name, finder, settings)
    cells = _tidied(grid, name)
    is_filled = cells.select(pl.any_horizontal(pl.all().is_not_null())).to_series()
    cells, lines = (
        cells.filter(is_filled),
        pl.Series("line", grid.lines, pl.Int32).filter(is_filled),
    )
    if cells.is_empty():
        raise InputError(f"{name} is empty. Export it again.")
    scores = finder.scores({i: [row] for i, row in enumerate(cells.head(grids.TITLE_ROWS).rows())})
    top, form = max(scores, key=scores.__getitem__), grid.form
    if top:
        form += f", header on line {lines[top]}"
    header, cells, lines = cells.row(top), cells.slice(top + 1), lines.slice(top + 1)
    if cells.height > 1 and _is_totals(cells.row(-1)):
        form += f", totals on line {lines[-1]} left out"
        cells, lines = cells.head(-1), lines.head(-1)
    damage = _damage(cells, header, lines, grid)
    names = _names(header)
    kept = [c.alias(n) for c, n, h in zip(cells, names, header, strict=True) if h or c.count()]
    cells, merged = _with_merges_filled(pl.DataFrame(kept), lines, grid.merges, names)
    hidden = lines.filter(lines.is_in(grid.hidden_lines)).to_list()
    sha256 = hashlib.sha256(data).hexdigest()
    return Table(name, sha256, form, grid.has_typed_numbers, cells, lines, damage, hidden, merged)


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


def _grid(data: bytes, name: str, finder: HeaderFinder, settings: IngestSettings) -> grids.Grid:
    if data.startswith(b"PAR1"):
        return grids.from_parquet(data, name)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _chosen_sheet(from_workbook(data, name), name, finder, settings.sheet)
    text, encoding = decode(data, name, settings.encoding)
    if text[:200].lstrip("[ \n\t").startswith("{"):
        return grids.from_json(text, name)
    return grids.from_text(text, name, encoding, finder)


def _chosen_sheet(
    sheets: dict[str, grids.Grid], name: str, finder: HeaderFinder, wanted: str
) -> grids.Grid:
    """The setting is for all files, so it counts only where that sheet could be the one."""
    scores = finder.scores({t: g.cells.head(grids.TITLE_ROWS).rows() for t, g in sheets.items()})
    best = max(scores.values(), default=0)
    likely = [title for title in sheets if scores[title] >= max(best - 1, min(best, 3))]
    named = [t for t in sheets if t.casefold() == wanted.casefold() and scores[t] >= min(best, 3)]
    if len(named or likely) != 1:
        raise InputError(
            f"{name} has {len(likely)} sheets that may hold the data ({', '.join(likely)}). Name "
            "one in the setting ingest.sheet."
        )
    return sheets[(named or likely)[0]]


def _tidied(grid: grids.Grid, name: str) -> pl.DataFrame:
    limits.require_at_most(grid.cells.width, limits.MOST_COLUMNS, "columns", name)
    columns = []
    for column in grid.cells:
        for row in (column.str.len_chars() > limits.MOST_CHARACTERS).arg_true()[:1]:
            where = f"{name}, line {grid.lines[row]}"
            limits.require_at_most(
                len(column[row]), limits.MOST_CHARACTERS, "characters in a cell", where
            )
        # ="007" is how some exports keep Excel from dropping the zeros.
        text = (
            column.str.strip_chars()
            .str.strip_chars("\ufeff\u200b")
            .str.replace(r'^="([^"]*)"$', "$1")
        )
        columns.append(text.replace("", None))
    if not columns:
        raise InputError(f"{name} is empty. Export it again.")
    return pl.DataFrame(columns)


def _is_totals(row: Sequence[str | None]) -> bool:
    """Half empty, so that a customer called Total is still a customer."""
    filled = [cell for cell in row if cell]
    return len(filled) <= max(2, len(row) / 2) and pl.Series(filled).str.contains(TOTALS).any()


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
