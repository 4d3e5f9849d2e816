"""Several rows for one order: a correction of the row above, or one row for each item."""

from collections.abc import Mapping

import polars as pl

from rvrp.tasks.ingestion import quantities, time_windows
from rvrp.tasks.ingestion.reading.table import Table
from rvrp.tasks.ingestion.schemas import RESULTS

SUM_HINT = 'these rows are items of one order, set ingest.repeated_rows = "sum"'
_OF_THE_ORDER = ("customer_id", "lat", "lon", "earliest", "latest")


def with_last_of_each_key(rows: pl.DataFrame, key: tuple[str, ...], *, hint: bool) -> pl.DataFrame:
    """The others get a reason, and `is_replaced`."""
    is_good = pl.col("reason").is_null() & pl.col(key[-1]).is_not_null()
    last = pl.when(is_good).then("line").max().over(key)
    if "weekdays" in rows:  # a courier may have a row for each weekday
        on = [pl.col("weekdays").list.contains(day).fill_null(True) for day in range(1, 8)]
        last = pl.max_horizontal(
            pl.when(works).then(pl.when(is_good & works).then("line").max().over(key))
            for works in on
        )
    rows = rows.with_columns(last=last)
    if not (rows["last"] > rows["line"]).any():
        return rows.drop("last").with_columns(is_replaced=False)
    names = " and ".join(key)
    reason = pl.format(
        f"line {{}} has the same {names} with other contents, and replaces it", "last"
    )
    if "weekdays" in rows:
        reason += "; for other hours on some days, give each row weekdays of its own"
    if hint:
        is_one_stop = pl.struct("customer_id", "lat", "lon").n_unique().over(key) == 1
        reason = pl.when(is_one_stop).then(reason + f"; if {SUM_HINT}").otherwise(reason)
    is_replaced = (is_good & (pl.col("line") < pl.col("last"))).fill_null(False)
    return rows.with_columns(
        reason=pl.when(is_replaced).then(reason).otherwise("reason"), is_replaced=is_replaced
    ).drop("last")


def with_blanks_from_above(text: pl.DataFrame) -> pl.DataFrame:
    """Shops' exports often give the date and the address only with an order's first item."""

    def filled(names: tuple[str, ...], key: tuple[str, ...]) -> list[pl.Expr]:
        has_key = pl.col("request_id").is_not_null()
        return [
            pl.when(has_key).then(pl.col(n).forward_fill().over(key)).otherwise(n) for n in names
        ]

    text = text.with_columns(filled(("date",), ("request_id",)))
    text = text.with_columns(filled(_OF_THE_ORDER, ("date", "request_id")))
    further = (
        *time_windows.columns_among(text.columns),
        *(n for n in ("pair", "address") if n in text),
    )
    return text.with_columns(filled(further, ("date", "request_id")))


def with_orders(rows: pl.DataFrame) -> pl.DataFrame:
    """With `order`, the first row of those that are added up. Rows with no order number belong
    together if customer, place, windows and pair are the same. An order with a bad item is bad."""
    shared = [*_OF_THE_ORDER, *(name for name in ("further_windows", "pair") if name in rows)]
    unnumbered = pl.when(pl.col("request_id").is_null()).then(pl.struct(shared))
    key = ("date", "request_id", "is_marked", unnumbered)
    rows = rows.with_columns(order=pl.col("row").first().over(key))
    bad_line = pl.when(pl.col("reason").is_not_null()).then("line").min().over("order")
    strays = pl.any_horizontal(
        pl.col(name).ne_missing(pl.col(name).gather(pl.col("order"))) for name in shared
    )
    reason = pl.coalesce(
        "reason",
        pl.format("line {} is a bad row of the same order", bad_line),
        pl.when(strays & ~pl.col("is_marked")).then(
            pl.format(
                "line {} has the same request_id with another customer, place, window or pair; "
                "give this row a number of its own",
                pl.col("line").first().over("order"),
            )
        ),
    )
    is_item = pl.col("reason").is_null() & ~pl.col("is_marked")
    return rows.with_columns(reason=reason, is_replaced=False).with_columns(
        order=pl.when(is_item).then("order").otherwise("row")
    )


def added_up(rows: pl.DataFrame, table: Table, headers: Mapping[str, str]) -> pl.DataFrame:
    """One row for each order. A load in a merged cell counts once."""
    is_first = pl.col("row") == pl.col("order")

    def total(name: str) -> pl.Expr:
        is_echo = pl.col("line").is_in(table.merged_lines.get(headers[name], [])) & ~is_first
        amount = pl.when(~is_echo).then(name)
        return pl.when(amount.count() > 0).then(amount.sum().round(9)).alias(name)

    skills = pl.col("skills").explode().drop_nulls().unique(maintain_order=True)
    totals = rows.group_by("order", maintain_order=True).agg(
        *(total(n) for n in headers if quantities.family_and_kind(n)[0] in quantities.LISTS),
        pl.col("service_minutes", "priority", *["ready_at"] * ("ready_at" in rows)).max(),
        pl.col("pinned_to", *RESULTS).drop_nulls().first(),
        skills,
    )
    totals = totals.with_columns(pl.when(pl.col("skills").list.len() > 0).then("skills"))
    return rows.filter(is_first).with_columns(totals)


def joined(cells: pl.DataFrame, orders: pl.Series) -> pl.DataFrame:
    """In each row, all that its order's rows say in each column."""
    texts = pl.all().drop_nulls().unique(maintain_order=True).str.join(" | ").over(orders)
    return cells.select(texts.replace("", None)) if cells.width else cells
