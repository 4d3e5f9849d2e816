"""Places for the rows that have an address and no coordinates."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import polars as pl

from rvrp.geo.addresses.columns import line_of
from rvrp.geo.addresses.lookup import AddressBook
from rvrp.geo.addresses.match import Match, as_frame, why_unplaced
from rvrp.geo.addresses.same_address import Address
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.ingestion import row_faults
from rvrp.tasks.ingestion.cells import place_as_customer
from rvrp.tasks.ingestion.schemas import REQUESTS, RESULTS, Layout
from rvrp.tasks.ingestion.served_loads import has_served_load
from rvrp.tasks.workspace import counted

if TYPE_CHECKING:
    from rvrp.tasks.ingestion.headers import Headers

_OUTCOME = {"lat": float, "lon": float, "placed_address": str, "reason": str}
_Outcome = tuple[float | None, float | None, str | None, str | None]


class Placed(NamedTuple):
    rows: pl.DataFrame  # for each row of the file: lat, lon, placed_address and reason, or nulls
    matches: pl.DataFrame  # by `row`
    warnings: list[str]


@dataclass(eq=False)
class Placer:
    book: AddressBook
    warehouse: Warehouse
    _found: dict[tuple[str | None, str], Match] = field(default_factory=dict)  # files are reread

    def mostly_updates(self, rows: pl.DataFrame) -> bool:
        """Whether they are requests that came with coordinates. `rows` may lack their dates."""
        given = self._stored(rows["request_id"]).filter(pl.col("placed_address").is_null())
        on = [name for name in REQUESTS.key if name in rows]
        return 2 * rows.join(given, on=on, how="semi").height >= rows.height

    def place(
        self,
        text: pl.DataFrame,
        values: pl.DataFrame,
        layout: Layout,
        headers: "Headers",
        lines: pl.Series,
    ) -> Placed:
        by_address = headers.of.keys().isdisjoint({*layout.place, "coordinates"})
        rows = self._beside_stored(text, values).filter(lacks_place(text, layout))
        outcomes = {
            row["row"]: outcome
            for row in rows.drop_nulls("lat_was").iter_rows(named=True)
            if (outcome := self._staying(row, by_address))
        }
        rows = rows.filter(~pl.col("row").is_in(list(outcomes)))
        if by_address and not headers.only_updates:
            empty = rows.filter(pl.col("address").is_null())["row"]
            outcomes |= dict.fromkeys(empty, (None, None, None, "the address should not be empty"))
        rows = rows.drop_nulls("address")
        matches, unmoved = self._matches(rows["customer_id", "address"].rows()), []
        for row, match in zip(rows.iter_rows(named=True), matches, strict=True):
            if match.point:
                outcomes[row["row"]] = (*match.point, row["address"], None)
            elif headers.only_updates and row["lat_was"] is not None:
                outcomes[row["row"]] = _as_stored(row, row["address"])
                unmoved.append(lines[row["row"]])
            else:
                outcomes[row["row"]] = (None, None, None, why_unplaced(row["address"], match))
        warnings = [
            f"line {line}: its address is not the stored one, and cannot be placed, so it keeps "
            f"its coordinates ({counted(len(unmoved), 'such row')}). See: rvrp sql 'from addresses'"
            for line in unmoved[:1]
        ]
        every = [outcomes.get(row, (None,) * 4) for row in range(text.height)]
        found = rows.select("row", "address").hstack(as_frame(matches))
        return Placed(pl.DataFrame(every, _OUTCOME, orient="row"), found, warnings)

    def _matches(self, asked: list[Any]) -> list[Match]:
        if new := [pair for pair in asked if pair not in self._found]:
            self._found.update(zip(new, self.book.find(new), strict=True))
        return [self._found[pair] for pair in asked]

    def _stored(self, request_ids: pl.Series) -> pl.DataFrame:
        self.warehouse.provide("numbers", request_ids.drop_nulls().unique().to_frame())
        # Reads `numbers`: the current requests with those order numbers.
        return self.warehouse.frame(
            "select date, request_id, lat, lon, placed_address, extra::varchar as extra from "
            "store.requests where superseded_by is null and lat is not null and request_id in "
            "(from numbers)"
        )

    def _beside_stored(self, text: pl.DataFrame, values: pl.DataFrame) -> pl.DataFrame:
        rows = text.select("address").with_row_index("row")
        if "request_id" not in values:  # a depot's
            return rows.with_columns(customer_id=pl.lit(None, pl.String), lat_was=pl.lit(None))
        is_result = pl.any_horizontal(pl.col(RESULTS).is_not_null())
        is_result |= has_served_load(values.columns)
        rows = rows.hstack(values.select(*REQUESTS.key, "customer_id", is_result=is_result))
        stored = self._stored(rows["request_id"])
        stored = stored.rename(lambda name: name if name in REQUESTS.key else f"{name}_was")
        return rows.join(stored, on=REQUESTS.key, how="left", maintain_order="left")

    def _staying(self, row: dict[str, Any], by_address: bool) -> _Outcome | None:
        """A result never moves its request. Nor does the address of one that came with coordinates,
        unless it is another or has been corrected."""
        text, placed_by = row["address"], row["placed_address_was"]
        if not text:
            stays = by_address and (row["is_result"] or not placed_by)
            return _as_stored(row, placed_by) if stays else None
        if placed_by:
            return _as_stored(row, placed_by) if row["is_result"] else None
        address, cells = Address(text), json.loads(row["extra_was"] or "{}")
        before = line_of(cells, self.book.headers_among(cells, REQUESTS.kind))
        is_same = not before or Address(before).is_like(address)
        if row["is_result"]:
            return _as_stored(row, None if is_same else before)
        return _as_stored(row, None) if is_same and not self.book.corrected(address) else None


def _as_stored(row: dict[str, Any], placed_by: str | None) -> _Outcome:
    """Without `placed_by`, the coordinates become the known place of the row's address."""
    return row["lat_was"], row["lon_was"], placed_by, None


def lacks_place(text: pl.DataFrame, layout: Layout) -> pl.Series:
    return text.select(
        pl.all_horizontal(pl.col(*layout.place, "coordinates").is_null())
    ).to_series()


def with_places(
    text: pl.DataFrame, values: pl.DataFrame, placed: Placed, layout: Layout, headers: "Headers"
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """And with customers named after them, where the file names none."""
    for ours, found in zip(layout.place, placed.rows["lat", "lon"], strict=True):
        values = values.with_columns(values[ours].fill_null(found))
        text = text.with_columns(text[ours].fill_null(found.cast(pl.String)))
    if "customer_id" in values and (headers.only_updates or not headers.is_sure_of("customer_id")):
        unnamed = place_as_customer(text)
        if headers.only_updates:  # a stored request keeps its own
            unnamed = unnamed.set(placed.rows["placed_address"].is_null(), None)
        text, values = (t.with_columns(t["customer_id"].fill_null(unnamed)) for t in (text, values))
    return text, values.with_columns(placed.rows["placed_address"])


def instead_of_coordinates(
    missing: Iterable[pl.DataFrame], placed: Placed
) -> Iterator[pl.DataFrame]:
    """A row whose address is at fault is not also told that it lacks coordinates."""
    yield (unplaced := row_faults.listed(placed.rows["reason"]))
    is_of_place = pl.col("reason").str.contains("^(depot_)?(lat|lon) ")
    for found in missing:
        yield found.filter(~(is_of_place & pl.col("row").is_in(unplaced["row"].implode())))
