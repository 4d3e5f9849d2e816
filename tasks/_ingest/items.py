"""Several rows for one order: a correction of the row above, or one row for each item."""

import polars as pl

from rvrp.tasks._ingest.layouts import RESULTS
from rvrp.tasks._reading.table import Table

SUM_HINT = 'these rows are items of one order, set ingest.repeated_rows = "sum"'
_OF_THE_ORDER = ("customer_id", "lat", "lon", "earliest", "latest")


def with_last_of_each_key(rows: pl.DataFrame, key: tuple[str, ...], *, hint: bool) -> pl.DataFrame:
    """The others get a reason, and `is_replaced`."""
    is_good = pl.col("reason").is_null() & pl.col(key[-1]).is_not_null()
    last = pl.when(is_good).then("line").max().over(key)
    rows = rows.with_columns(last=last)
    if not (rows["last"] > rows["line"]).any():
        return rows.drop("last").with_columns(is_replaced=False)
    names = " and ".join(key)
    reason = pl.format(
        f"line {{}} has the same {names} with other contents, and replaces it", "last"
    )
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
    return text.with_columns(filled(_OF_THE_ORDER, ("date", "request_id")))


def with_orders(rows: pl.DataFrame) -> pl.DataFrame:
    """With `order`, the first row of those that are added up. Rows with no order number belong
    together if customer, place and window are the same. An order with a bad item is bad."""
    unnumbered = pl.when(pl.col("request_id").is_null()).then(pl.struct(_OF_THE_ORDER))
    key = ("date", "request_id", "is_marked", unnumbered)
    rows = rows.with_columns(order=pl.col("row").first().over(key))
    bad_line = pl.when(pl.col("reason").is_not_null()).then("line").min().over("order")
    strays = pl.any_horizontal(
        pl.col(name).ne_missing(pl.col(name).first().over("order")) for name in _OF_THE_ORDER
    )
    reason = pl.coalesce(
        "reason",
        pl.format("line {} is a bad row of the same order", bad_line),
        pl.when(strays & ~pl.col("is_marked")).then(
            pl.format(
                "line {} has the same request_id with another customer, place or window; give "
                "this row a number of its own",
                pl.col("line").first().over("order"),
            )
        ),
    )
    is_item = pl.col("reason").is_null() & ~pl.col("is_marked")
    return rows.with_columns(reason=reason, is_replaced=False).with_columns(
        order=pl.when(is_item).then("order").otherwise("row")
    )


def added_up(rows: pl.DataFrame, table: Table, demand_header: str) -> pl.DataFrame:
    """One row for each order. A load in a merged cell counts once."""
    is_first = pl.col("row") == pl.col("order")
    is_echo = pl.col("line").is_in(table.merged_lines.get(demand_header, [])) & ~is_first
    demand = pl.when(~is_echo).then("demand")
    skills = pl.col("skills").explode().drop_nulls().unique(maintain_order=True)
    totals = rows.group_by("order", maintain_order=True).agg(
        pl.when(demand.count() > 0).then(demand.sum().round(9)).alias("demand"),
        pl.col("service_minutes", "priority").max(),
        pl.col("pinned_to", *RESULTS).drop_nulls().first(),
        skills,
    )
    totals = totals.with_columns(pl.when(pl.col("skills").list.len() > 0).then("skills"))
    return rows.filter(is_first).with_columns(totals)


def joined(cells: pl.DataFrame, orders: pl.Series) -> pl.DataFrame:
    """In each row, all that its order's rows say in each column."""
    texts = pl.all().drop_nulls().unique(maintain_order=True).str.join(" | ").over(orders)
    return cells.select(texts.replace("", None)) if cells.width else cells
