"""Our columns as text: one value in each cell."""

import polars as pl

from rvrp.tasks.ingestion.reading.numbers import read_degrees
from rvrp.tasks.ingestion.reading.pairs import split_places, split_windows
from rvrp.tasks.ingestion.reading.table import Table
from rvrp.tasks.ingestion.reading.values import without_placeholders
from rvrp.tasks.ingestion.reading.words import time_unit_of
from rvrp.tasks.ingestion.schemas import Layout
from rvrp.tasks.workspace import IngestSettings

_MOMENT = r"\d[ T]\d\d?:\d\d(:\d\d)?$"


def our_cells(table: Table, layout: Layout, headers: dict[str, str]) -> pl.DataFrame:
    blank = pl.repeat(None, table.cells.height, dtype=pl.String, eager=True)
    return pl.DataFrame(
        {
            c.name: without_placeholders(table.cells[headers[c.name]], c.kind)
            if c.name in headers
            else blank
            for c in layout.headed
        }
    )


def with_pairs_split(
    cells: pl.DataFrame, layout: Layout, headers: dict[str, str], settings: IngestSettings
) -> pl.DataFrame:
    """A column of pairs keeps only the cells that could not be split."""
    if "coordinates" in headers:
        lat, lon = split_places(cells["coordinates"].alias(headers["coordinates"]))
        unsplit = cells["coordinates"].set(lat.is_not_null(), None)
        cells = cells.with_columns(lat.alias(layout.place[0]), lon.alias(layout.place[1]), unsplit)
    for name in (*layout.span, layout.span_name):
        if name in headers:
            counts = bool(settings.time_unit or time_unit_of(headers[name]))
            ends = split_windows(cells[name], counts_minutes=counts)
            cells = _with_ends(cells, name, ends, layout.span) if ends["is_split"].any() else cells
    if layout.span_name in headers:
        # Beside a start it may be a label, such as Morning. One whole moment in it is a start.
        start, rest = pl.col(layout.span[0]), pl.col(layout.span_name)
        start = start.fill_null(pl.when(rest.str.contains(_MOMENT)).then(rest))
        cells = cells.with_columns(start, pl.when(start.is_null()).then(rest))
    return cells


def _with_ends(
    cells: pl.DataFrame, source: str, ends: pl.DataFrame, span: tuple[str, ...]
) -> pl.DataFrame:
    """The column of one end may hold a whole window too, where the other end is empty."""
    parts, is_used = dict(zip(span, ends[:, :2], strict=True)), ends["is_split"]
    for other in set(span) - {source} if source in span else ():
        is_used &= cells[other].is_null() | parts[other].is_null()
    cells = cells.with_columns(cells[source].set(is_used, None))
    return cells.with_columns(
        cells[n].fill_null(part.set(~is_used, None)) for n, part in parts.items()
    )


def place_as_customer(text: pl.DataFrame) -> pl.Series:
    place = (read_degrees(text[name]).round(4).cast(pl.String) for name in ("lat", "lon"))
    return pl.select(customer_id=pl.format("{},{}", *place)).to_series()


def as_json(cells: pl.DataFrame) -> pl.Series | pl.Expr:
    if not cells.width:
        return pl.lit(None, pl.String)
    return cells.to_struct().struct.json_encode()
