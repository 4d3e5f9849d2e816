"""Keys for rows with no order number: which stored request each row is, if any.

A row is a stored request if all their contents are the same. A row that differs is its correction
only where the file as a whole repeats the batch that the request came in. Any other row is a
further order, and gets a number that its customer has not had that day.
"""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from rvrp.tasks.ingestion import quantities
from rvrp.tasks.ingestion.distances import kilometres
from rvrp.tasks.ingestion.reading.words import CONTACT
from rvrp.tasks.ingestion.request_updates import has_results, values_among
from rvrp.tasks.ingestion.time_windows import windows_among

_SAME_KM, _NEAR_KM = 0.01, 0.25
_ANYONE = pl.col("date").is_not_null()


class Keying(NamedTuple):
    load_id: int
    former: pl.DataFrame  # the date and request_id of keys that have been used
    by_place: bool  # the file names no customers
    newly_read: set[str]  # the columns that stored requests only carried along


class _Pairing:
    """Rows and stored requests that are not paired yet, and the pairs made."""

    def __init__(self, rows: pl.DataFrame, stored: pl.DataFrame, newly_read: set[str]) -> None:
        self.rows, self.stored = rows, stored
        # A column that was not read before cannot tell a row from its stored request.
        self._blind = {name for name in newly_read & {*stored.columns} if not stored[name].count()}
        values = [
            name
            for name in values_among(stored.columns)
            if rows[name].count() + stored[name].count()
        ]
        self.windows = [end for window in windows_among(values) for end in window]
        self.loads = quantities.columns_among(values, quantities.ORDERED)
        # In the order that numbers a customer's requests, so that lines do not.
        first = [*self.windows, "service_minutes", *self.loads]
        self.content = list(dict.fromkeys([*first, *values, "extra"]))
        self.has_results = has_results(values)
        self.pairs = stored.select("line", "date", "request_id", "batch", how=pl.lit("")).clear()

    def find(
        self, on: Sequence[str], rows: pl.Expr, stored: pl.Expr, *, sole: bool
    ) -> pl.DataFrame:
        """Equal ones are paired in order or, with `sole`, only if there is one on each side."""
        on = [name for name in dict.fromkeys(["date", *on]) if name not in self._blind]

        def side(frame: pl.DataFrame) -> pl.DataFrame:
            frame = frame.with_columns(rank=pl.int_range(pl.len()).over(on))
            return frame.filter(pl.len().over(on) == 1) if sole else frame

        theirs = side(self.stored.filter(stored)).select(*on, "rank", "request_id", "batch")
        ours = side(self.rows.filter(rows)).select(*dict.fromkeys([*on, "rank", "line"]))
        return ours.join(theirs, on=[*on, "rank"], nulls_equal=True)

    def accept(self, found: pl.DataFrame, how: str) -> None:
        found = found.select("line", "date", "request_id", "batch", how=pl.lit(how))
        self.pairs = pl.concat([self.pairs, found])
        self.rows = self.rows.join(found, on="line", how="anti", maintain_order="left")
        self.stored = self.stored.join(
            found, on=["date", "request_id"], how="anti", maintain_order="left"
        )


def with_keys(rows: pl.DataFrame, stored: pl.DataFrame, keying: Keying) -> pl.DataFrame:
    """With `batch`, and `how` a row without a number was known: again, same, alone, alike, loosely
    or new. A new one may be a correction of the request in `maybe`.

    Stored requests that are `is_doomed` will be cancelled unless a row takes them.
    """
    is_named, nothing = pl.col("request_id").is_not_null(), pl.lit(None, pl.String)
    named = rows.filter(is_named).with_columns(
        batch=pl.lit(None, pl.Int32), how=pl.lit(""), maybe=nothing
    )
    if named.height == rows.height:
        return named
    invented = stored.filter(pl.col("batch").is_not_null()).with_columns(line="given_line")
    pairing = _Pairing(
        rows.filter(~is_named).drop("request_id"),
        invented.join(named, on=["date", "request_id"], how="anti", maintain_order="left"),
        keying.newly_read,
    )
    # Only the order among one customer's rows of a day matters.
    has_others = pairing.rows["date", "customer_id"].is_duplicated()
    several = pairing.rows.filter(has_others).sort("is_marked", *pairing.content)
    unnamed = pairing.rows = pl.concat([pairing.rows.filter(~has_others), several])
    batches, unclear = invented["date", "batch"], named["line", "maybe"].clear()
    if invented.height:
        batches, unclear = _pair(pairing, keying.by_place)
    paired = unnamed.join(pairing.pairs.drop("date"), on="line").with_columns(maybe=nothing)
    used = pl.concat(part["date", "request_id"] for part in (keying.former, named))
    new = _numbered(pairing.rows, used).join(batches, "date", "left").join(unclear, "line", "left")
    new = new.with_columns(pl.col("batch").fill_null(keying.load_id), how=pl.lit("new"))
    return pl.concat([named, *(part.select(named.columns) for part in (paired, new))]).sort("line")


def _pair(pairing: _Pairing, by_place: bool) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Gives each date's batch that the file repeats, which its new rows then join; and the lines
    of those that may be corrections."""

    def pair(
        how: str, on: Sequence[str], rows: pl.Expr, stored: pl.Expr, sole: bool = False
    ) -> None:
        pairing.accept(pairing.find(["customer_id", *on], rows, stored, sole=sole), how)

    sizes = pairing.stored.filter(pl.col("cancelled_by").is_null()).group_by("date", "batch").len()
    windows, loads, has_none = pairing.windows, pairing.loads, ~pairing.has_results
    pair("again", ["line"], _ANYONE, pl.col("is_of_this_file"))
    pair("same", pairing.content, _ANYONE, _ANYONE)
    alike = pairing.find(["customer_id", "pair", *windows, *loads], _ANYONE, _ANYONE, sole=False)
    batches = _repeated(sizes, pairing.pairs, alike)
    is_repeated = pl.struct("date", "batch").is_in(batches.to_struct().implode())
    alone = pl.when((pl.col("how") == "same") & ~is_repeated).then(pl.lit("alone")).otherwise("how")
    pairing.pairs = pairing.pairs.with_columns(how=alone)

    reports, is_open = pl.col("reports"), is_repeated | pl.col("is_doomed")
    pair("alike", ["pair", *windows, *loads], _ANYONE, is_open)
    pair("loosely", ["pair"], pl.col("pair").is_not_null(), _ANYONE, sole=True)
    pair("alike", [*windows, *loads], reports, has_none)
    pair("alike", [*windows, *loads], pl.col("is_marked") | pl.col("done").is_not_null(), _ANYONE)
    has_others = pl.any_horizontal(pl.col("extra", *CONTACT).is_not_null())
    for on, rows in ((windows, _ANYONE), (loads, _ANYONE), (["extra", *CONTACT], has_others)):
        pair("loosely", on, rows, is_open, sole=True)
    for on in (windows, []):
        pair("alike", on, reports, has_none, sole=True)
    for name in ("name", "phone") if by_place else ():
        pairing.accept(
            pairing.find([name], pl.col(name).is_not_null(), is_open, sole=True), "loosely"
        )
    if by_place:
        pairing.accept(_moved(pairing, is_open), "loosely")
    unclear = _unclear(pairing, is_repeated, by_place)
    return batches.unique("date", keep="first", maintain_order=True), unclear


def _repeated(sizes: pl.DataFrame, same: pl.DataFrame, alike: pl.DataFrame) -> pl.DataFrame:
    """The batches of which the file has half or more, the largest first. One row that is merely
    alike shows nothing."""
    found = pl.concat(
        part.select("date", "batch", weight=pl.lit(weight))
        for part, weight in ((same, 2), (alike, 1))
    )
    found = found.group_by("date", "batch").agg(pl.col("weight").sum(), rows=pl.len())
    found = found.join(sizes, on=["date", "batch"]).sort("len", "batch", descending=True)
    return found.filter(2 * pl.col("rows") >= pl.col("len"), pl.col("weight") >= 2)["date", "batch"]


def _apart(rows: pl.DataFrame, stored: pl.DataFrame, on: list[str]) -> pl.DataFrame:
    """Each row beside each stored request that agrees with it, and the `km` between them."""
    theirs = stored.select(
        dict.fromkeys(["date", *on, "request_id", "batch", "lat", "lon", "extra"]).keys()
    )
    found = rows.join(
        theirs, on=["date", *on], nulls_equal=True, suffix=" was", maintain_order="left_right"
    )
    return found.with_columns(km=kilometres(*map(pl.col, ("lat", "lon", "lat was", "lon was"))))


def _moved(pairing: _Pairing, is_open: pl.Expr) -> pl.DataFrame:
    """Pairs that differ in their place: by little, or with all the other columns the same."""
    on = [*pairing.windows, *pairing.loads, "service_minutes", "name", "phone"]
    found = _apart(pairing.rows, pairing.stored.filter(is_open), on)
    is_near = (pl.col("km") < _NEAR_KM) & pl.col("extra").is_null()
    found = found.filter((pl.col("extra") == pl.col("extra was")) | is_near)
    return found.filter(pl.len().over("line") == 1, pl.len().over("date", "request_id") == 1)


def _unclear(pairing: _Pairing, is_repeated: pl.Expr, by_place: bool) -> pl.DataFrame:
    """New rows that are a stored request but for the place: of the same customer or name, or with
    no name in a file that leaves that request out."""
    rows = pairing.rows.filter(~pl.col("reports"), ~pl.col("is_marked"))
    stored = pairing.stored.filter(
        ~pl.col("is_doomed"), pl.col("cancelled_by").is_null(), ~pairing.has_results
    )
    who = "name" if by_place else "customer_id"
    stored = stored.filter(pl.col(who).is_not_null() | is_repeated)
    on = [who, *pairing.windows, *pairing.loads]
    found = _apart(rows, stored.unique(["date", *on], keep="first", maintain_order=True), on)
    return found.filter(pl.col("km") > _SAME_KM).select("line", maybe="request_id")


def _numbered(rows: pl.DataFrame, used: pl.DataFrame) -> pl.DataFrame:
    parts = pl.col("request_id").str.extract_groups(r"(?s)^(?<customer_id>.*)#(?<last>\d{1,9})$")
    last = used.select("date", parts.struct.unnest()).group_by("date", "customer_id")
    rows = rows.join(
        last.agg(pl.col("last").cast(pl.Int64, strict=False).max()),
        on=["date", "customer_id"],
        how="left",
        maintain_order="left",
    )
    number = pl.col("last").fill_null(0) + pl.col("line").cum_count().over("date", "customer_id")
    return rows.with_columns(request_id=pl.format("{}#{}", "customer_id", number))
