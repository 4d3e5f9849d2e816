"""Keys for rows with no order number: which stored request each row is, if any.

A row is a stored request if all their contents are the same. A row that differs is its correction
only where the file as a whole repeats the batch that the request came in. Any other row is a
further order, and gets a number that its customer has not had that day.
"""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from rvrp.tasks.ingestion.plausibility import kilometres
from rvrp.tasks.ingestion.schemas import RESULTS
from rvrp.tasks.ingestion.served_loads import SERVED_COLUMNS, has_served_load

_WINDOW = ["earliest", "latest"]
_CONTENT = (  # in the order that numbers a customer's requests, so that lines do not
    *(*_WINDOW, "service_minutes", "demand", "lat", "lon", "priority", "pinned_to"),
    *(*RESULTS, *SERVED_COLUMNS[:2], "skill_names", "extra", "other_rules"),
)
_ALIKE = ("customer_id", *_WINDOW, "demand")
_OTHER_RULES = ("pair", "pickup", "demands", "pickups", "further_windows")
_NEAR_KM = 0.25
_HAS_RESULTS = pl.any_horizontal(pl.col(RESULTS).is_not_null()) | has_served_load(SERVED_COLUMNS)


class Keying(NamedTuple):
    load_id: int
    former: pl.DataFrame  # the date and request_id of keys that have been used
    by_place: bool  # the file names no customers


class _Pairing:
    """Rows and stored requests that are not paired yet, and the pairs made."""

    def __init__(self, rows: pl.DataFrame, stored: pl.DataFrame) -> None:
        self.rows, self.stored = rows, stored
        self.pairs = stored.select("line", "date", "request_id", "batch", how=pl.lit("")).clear()

    def find(
        self, on: Sequence[str], rows: pl.Expr, stored: pl.Expr, *, sole: bool
    ) -> pl.DataFrame:
        """Equal ones are paired in order or, with `sole`, only if there is one on each side."""
        on = ["date", *on]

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
    or new. Stored requests that are `is_doomed` will be cancelled unless a row takes them."""
    is_named = pl.col("request_id").is_not_null()
    named = rows.filter(is_named).with_columns(batch=pl.lit(None, pl.Int32), how=pl.lit(""))
    if named.height == rows.height:
        return named
    texts = [pl.col("skills").list.join("|").alias("skill_names"), _other_rules(rows, stored)]
    invented = stored.filter(pl.col("batch").is_not_null()).with_columns(texts)
    pairing = _Pairing(
        _in_order(rows.filter(~is_named).drop("request_id").with_columns(texts)),
        invented.join(named, on=["date", "request_id"], how="anti", maintain_order="left"),
    )
    unnamed = pairing.rows
    batches = _pair(pairing, keying.by_place) if invented.height else invented["date", "batch"]
    paired = unnamed.join(pairing.pairs.drop("date"), on="line")
    used = pl.concat(part["date", "request_id"] for part in (keying.former, named))
    new = _numbered(pairing.rows, used).join(batches, on="date", how="left")
    new = new.with_columns(pl.col("batch").fill_null(keying.load_id), how=pl.lit("new"))
    return pl.concat([named, *(part.select(named.columns) for part in (paired, new))]).sort("line")


def _other_rules(*frames: pl.DataFrame) -> pl.Expr:
    """As one text, where there are any."""
    if not any(frame[name].count() for frame in frames for name in _OTHER_RULES):
        return pl.lit(None, pl.String).alias("other_rules")
    return pl.struct(_OTHER_RULES).struct.json_encode().alias("other_rules")


def _in_order(rows: pl.DataFrame) -> pl.DataFrame:
    """Only the order among one customer's rows of a day matters."""
    has_others = rows["date", "customer_id"].is_duplicated()
    return pl.concat(
        [rows.filter(~has_others), rows.filter(has_others).sort("is_marked", *_CONTENT)]
    )


def _pair(pairing: _Pairing, by_place: bool) -> pl.DataFrame:
    """Gives each date's batch that the file repeats, which its new rows then join."""
    sizes = pairing.stored.filter(pl.col("cancelled_by").is_null()).group_by("date", "batch").len()
    anyone = pl.col("date").is_not_null()
    again = pairing.find(["line", "customer_id"], anyone, pl.col("is_of_this_file"), sole=False)
    pairing.accept(again, "again")
    pairing.accept(pairing.find(["customer_id", *_CONTENT], anyone, anyone, sole=False), "same")
    has_extra, is_paired = pl.col("extra").is_not_null(), pl.col("pair").is_not_null()
    # A row that was stored while these columns were unread has them only among its other columns.
    if pairing.rows["other_rules"].count():
        is_bare = pl.all_horizontal(pl.col(_OTHER_RULES).is_null())
        rest = [
            "customer_id",
            *(name for name in _CONTENT if name not in ("demand", "other_rules")),
        ]
        pairing.accept(pairing.find(rest, has_extra, is_bare, sole=False), "same")
    alike = [*_ALIKE, "other_rules"]
    batches = _repeated(sizes, pairing.pairs, pairing.find(alike, anyone, anyone, sole=False))
    is_repeated = pl.struct("date", "batch").is_in(batches.to_struct().implode())
    alone = pl.when((pl.col("how") == "same") & ~is_repeated).then(pl.lit("alone")).otherwise("how")
    pairing.pairs = pairing.pairs.with_columns(how=alone)

    reports = _HAS_RESULTS.any().over("date")
    is_open = is_repeated | pl.col("is_doomed")
    pairing.accept(pairing.find(alike, anyone, is_open, sole=False), "alike")
    pairing.accept(pairing.find(["customer_id", "pair"], is_paired, anyone, sole=True), "loosely")
    pairing.accept(pairing.find(_ALIKE, reports, ~_HAS_RESULTS, sole=False), "alike")
    pairing.accept(pairing.find(_ALIKE, pl.col("is_marked"), anyone, sole=False), "alike")
    for on, rows in ((_WINDOW, anyone), (["demand"], anyone), (["extra"], has_extra)):
        pairing.accept(pairing.find(["customer_id", *on], rows, is_open, sole=True), "loosely")
    for on in (_WINDOW, []):
        pairing.accept(
            pairing.find(["customer_id", *on], reports, ~_HAS_RESULTS, sole=True), "alike"
        )
    if by_place:
        pairing.accept(_moved(pairing.rows, pairing.stored.filter(is_open)), "loosely")
    return batches.unique("date", keep="first", maintain_order=True)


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


def _moved(rows: pl.DataFrame, stored: pl.DataFrame) -> pl.DataFrame:
    """Pairs that differ in their place: by little, or with all the other columns the same."""
    on = ["date", *_WINDOW, "demand", "service_minutes"]
    theirs = stored.select(*on, "request_id", "batch", "lat", "lon", "extra")
    found = rows.join(theirs, on=on, nulls_equal=True, suffix="_was")
    apart = kilometres(*map(pl.col, ("lat", "lon", "lat_was", "lon_was")))
    is_same = pl.col("extra") == pl.col("extra_was")
    found = found.filter(is_same | ((apart < _NEAR_KM) & pl.col("extra").is_null()))
    return found.filter(pl.len().over("line") == 1, pl.len().over("date", "request_id") == 1)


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
