"""Each row's place: from its coordinates, its address, or the list of customers or depots."""

from typing import Any

import polars as pl

from rvrp.geo.addresses.lookup import AddressBook
from rvrp.geo.addresses.match import as_frame, why_unplaced
from rvrp.geo.addresses.same_address import Address
from rvrp.tasks.ingestion.batch import IS_GOOD, Batch
from rvrp.tasks.ingestion.context import Context
from rvrp.tasks.ingestion.distances import misplaced, place_as_customer
from rvrp.tasks.ingestion.reading.spans import split_places
from rvrp.tasks.ingestion.request_updates import has_results
from rvrp.tasks.ingestion.schemas import CUSTOMERS, DEPOTS, REQUESTS

_KEY = REQUESTS.key
_PLACED = {"lat": pl.Float64, "lon": pl.Float64, "placed_address": pl.String}
_STORED = {"date": pl.Date, "request_id": pl.String, "address": pl.String, **_PLACED}
_FOUND = {"line": pl.Int32, **_PLACED, "why": pl.String}
_PLACES = {"lat": "lat and lon", "address": "the address"}
_UNKNOWN = (
    "customer {} is unknown, or has no place in the list of customers, and the row gives none; "
    "load it with rvrp ingest --customers, and then this file again"
)
_Found = tuple[float | None, float | None, str | None, str | None]


def with_degrees_apart(text: pl.DataFrame, headers: dict[str, str]) -> pl.DataFrame:
    """A column of coordinates keeps only the cells that could not be split."""
    for name in (name for name in text.columns if name.endswith("coordinates")):
        parts = split_places(text[name].alias(headers[name]))
        parts.columns = [name.replace("coordinates", end) for end in parts.columns]
        text = text.with_columns(*parts, text[name].set(parts.to_series().is_not_null(), None))
    return text


def place(batch: Batch, context: Context) -> None:
    """Look addresses up, and reject the rows whose place is missing or cannot be meant."""
    schema, stored, is_listed = batch.layout.schema, _stored(batch, context), pl.lit(False)
    if schema is REQUESTS:
        is_listed = pl.col("customer_id").is_in(context.listed.implode()).fill_null(False)
    has_addresses = "address" in batch.text and context.needs_places
    if batch.only_updates and (has_addresses or batch.rows.select(is_listed.any()).item()):
        # Such rows are whole orders, unless most of them came with coordinates.
        given = batch.rows.join(stored.filter(pl.col("placed_address").is_null()), _KEY, "semi")
        batch.only_updates = 2 * given.height >= batch.rows.height
    for prefix in schema.places:
        lat, lon = f"{prefix}lat", f"{prefix}lon"
        if f"{prefix}address" in batch.text and context.book:
            _look_up(batch, prefix, stored.clear() if prefix else stored, context.book)
        for name, other in ((lat, lon), (lon, lat)) if lat in batch.rows else ():
            is_half = IS_GOOD & pl.col(name).is_null() & pl.col(other).is_not_null()
            batch.reject(is_half, "missing", f"{name} should not be empty")
        if lat in batch.rows and schema in (REQUESTS, CUSTOMERS):
            points = batch.rows.select(lat=lat, lon=lon)
            why = misplaced(points, context.depots, batch.layout.settings.max_km_from_depot)
            batch.reject(why.is_not_null(), "misplaced", pl.lit(why))
    if schema in (REQUESTS, DEPOTS):
        _require_place(batch, is_listed, context)


def _require_place(batch: Batch, is_listed: pl.Expr, context: Context) -> None:
    batch.rows = REQUESTS.completed(batch.rows, ["lat", "lon", "customer_id"])
    is_unnamed, is_nowhere = pl.col("customer_id").is_null(), IS_GOOD & pl.col("lat").is_null()
    if batch.only_updates:
        is_bare = IS_GOOD & pl.col("request_id").is_null()
        batch.reject(is_bare, "missing", "request_id should not be empty")
    elif context.needs_places:
        is_unknown = is_nowhere & ~is_unnamed & ~is_listed & (len(context.listed) > 0)
        batch.reject(is_unknown, "unknown_customer", pl.format(_UNKNOWN, "customer_id"))
        what = next((_PLACES[name] for name in _PLACES if name in batch.text), "customer_id")
        batch.reject(is_nowhere & ~is_listed, "missing", f"{what} should not be empty")
    elif batch.layout.schema is REQUESTS:
        batch.reject(is_nowhere & is_unnamed, "missing", "customer_id should not be empty")
    if "customer_id" in batch.headers and not batch.only_updates:
        unnamed = batch.rows.filter(IS_GOOD, is_unnamed)
        batch.say(unnamed, "no_customer", "customer_id is empty, so the place is the customer")
    if batch.rows["customer_id"].has_nulls():
        named = pl.col("customer_id").fill_null(place_as_customer("lat", "lon"))
        batch.rows = batch.rows.with_columns(named)


def _stored(batch: Batch, context: Context) -> pl.DataFrame:
    """The current requests with the file's order numbers that have a place of their own."""
    is_asked = "request_id" in batch.text and (batch.only_updates or "address" in batch.text)
    if not (context.warehouse and is_asked):
        return pl.DataFrame(schema=_STORED)
    context.warehouse.provide("numbers", batch.rows[["request_id"]].unique())
    return context.warehouse.frame(
        f"select {', '.join(_STORED)} from store.requests where superseded_by is null and "
        "lat is not null and request_id in (from numbers)"
    )


def _look_up(batch: Batch, prefix: str, stored: pl.DataFrame, book: AddressBook) -> None:
    degrees = batch.text.select(pl.col(f"^{prefix}(lat|lon|coordinates)$"))
    rows = REQUESTS.completed(batch.rows, [*_KEY, "customer_id"])
    rows = rows.filter(True, *(cells.is_null() for cells in degrees)).select(
        *("line", "is_marked", *_KEY),
        customer_id=pl.when(not prefix).then("customer_id"),
        text=f"{prefix}address",
        is_result=has_results(rows.columns),
    )
    rows, found, unmoved = rows.join(stored, _KEY, "left", maintain_order="left"), {}, []
    for row in rows.drop_nulls("lat").iter_rows(named=True):
        if stays := _staying(row, not degrees.width, book):
            found[row["line"]] = stays
    rows = rows.filter(~pl.col("line").is_in(list(found)), pl.col("text").is_not_null())
    matches = book.find(rows["customer_id", "text"].rows()) if rows.height else []
    for row, match in zip(rows.iter_rows(named=True), matches, strict=True):
        if match.point:
            found[row["line"]] = (*match.point, row["text"], None)
        elif batch.only_updates and row["lat"] is not None:
            found[row["line"]] = (row["lat"], row["lon"], row["text"], None)
            unmoved.append(row["line"])
        else:
            found[row["line"]] = (None, None, None, why_unplaced(row["text"], match))
    message = "its address is not the stored one, and cannot be placed, so it keeps its coordinates"
    batch.say(rows.filter(pl.col("line").is_in(unmoved)), "address_unplaced", message)
    looked_up = rows.select("line", "customer_id", address="text").hstack(as_frame(matches))
    batch.matches += [looked_up.filter(~rows["is_marked"])] if rows.height else []
    outcomes = [(line, *own) for line, own in found.items()]
    every = batch.rows[["line"]].join(
        pl.DataFrame(outcomes, _FOUND, orient="row"), "line", "left", maintain_order="left"
    )
    batch.reject(every["why"].is_not_null(), "unplaced", pl.lit(every["why"]))
    rows = batch.layout.schema.completed(batch.rows, [f"{prefix}lat", f"{prefix}lon"])
    placed = (rows[prefix + name].fill_null(every[name]) for name in ("lat", "lon"))
    batch.rows = rows.with_columns(
        *placed, every["placed_address"].alias(f"{prefix}placed_address")
    )


def _staying(row: dict[str, Any], by_address: bool, book: AddressBook) -> _Found | None:
    """A result never moves its request. Nor does the address of one that came with coordinates,
    unless it is another or has been corrected."""
    text, placed_by, before = row["text"], row["placed_address"], row["address"]
    if not text:
        stays = by_address and (row["is_result"] or not placed_by)
    elif placed_by:
        stays = row["is_result"]
    else:
        is_same = not before or Address(before).is_like(Address(text))
        stays = row["is_result"] or (is_same and not book.corrected(Address(text)))
        placed_by = None if is_same else before  # or its coordinates would be that address's place
    return (row["lat"], row["lon"], placed_by, None) if stays else None
