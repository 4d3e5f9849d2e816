"""Several rows with one key: a correction of the row above, or a row for each item of an order."""

import polars as pl

from rvrp.tasks.ingestion import quantities
from rvrp.tasks.ingestion.batch import IS_GOOD, Batch
from rvrp.tasks.ingestion.layouts import Layout
from rvrp.tasks.ingestion.not_routed import MARKS
from rvrp.tasks.ingestion.reading.table import Table
from rvrp.tasks.ingestion.schemas import RESULTS

_PLACE = pl.selectors.matches("^(customer_id|lat|lon|coordinates|address)$")
_OF_THE_ORDER = _PLACE | pl.selectors.matches(r"^(pair|from_.*|(earliest|latest|window)(_\d+)?)$")


def copies_in(table: Table) -> pl.Series:
    """For each row, whether one above is the same in every cell."""
    if table.cells.hash_rows().n_unique() == table.cells.height:
        return pl.Series([False])
    return ~table.cells.select(pl.struct(pl.all()).is_first_distinct()).to_series()


def are_items(layout: Layout, text: pl.DataFrame) -> bool:
    """Whether repeated rows are added up. Where a load is at stake and nothing shows it, ask."""
    if layout.choice("repeated_rows"):
        return layout.choice("repeated_rows") == "sum"
    key, is_one_stop = pl.lit(layout.table.cells.hash_rows()), pl.lit(True)
    if "request_id" in text:
        day = pl.col("date").forward_fill() if "date" in text else pl.lit(0)
        key = (
            pl.when(pl.col("request_id").is_not_null())
            .then(pl.struct(day, "request_id").hash())
            .otherwise(key)
        )
        is_one_stop = pl.all_horizontal(
            True, _OF_THE_ORDER.drop_nulls().n_unique().over("key") <= 1
        )
    rows = text.with_columns(line=layout.table.lines, key=key)
    rows = rows.filter(pl.col("key").is_duplicated()).filter(is_one_stop)
    has_place = pl.any_horizontal(False, _PLACE.is_not_null())
    has_blanks = rows.select((has_place.any().over("key") & ~has_place).any()).item()
    loads = pl.col(quantities.columns_among(text.columns, quantities.ORDERED))
    has_loads = pl.any_horizontal(False, loads.is_not_null().any().over("key"))
    again = rows.filter(~pl.col("is_marked")).filter(~pl.col("key").is_first_distinct(), has_loads)
    if has_blanks or (rows.height and "item" in layout.headers):
        layout.saved.repeated_rows = "sum"
    elif again.height:
        message = (
            "this row repeats an order. Are such rows items to add up, or does the last count?"
        )
        raise layout.question(
            "repeated_rows", message, again["line"][0], "repeated_rows", ["sum", "last"]
        )
    return layout.saved.repeated_rows == "sum"


def with_blanks_from_above(text: pl.DataFrame) -> pl.DataFrame:
    """Shops' exports give the date, the address and the status only with an order's first item."""
    if "request_id" not in text:
        return text
    is_numbered, key = pl.col("request_id").is_not_null(), ["request_id"]
    if "date" in text:
        text = text.with_columns(
            pl.when(is_numbered).then(pl.col("date").forward_fill().over(key)).otherwise("date")
        )
        key.append("date")
    goes_on = is_numbered & ~pl.any_horizontal(False, _PLACE.is_not_null()) & ~pl.col("is_marked")
    return text.with_columns(
        *(
            pl.when(is_numbered).then(pl.col(n).forward_fill().over(key)).otherwise(n)
            for n in text.select(_OF_THE_ORDER).columns
        ),
        *(pl.when(goes_on).then(pl.col(name).first().over(key)).otherwise(name) for name in MARKS),
    )


def number_orders(batch: Batch, extra: pl.DataFrame) -> pl.DataFrame:
    """Give each row its `order`, the first line of its items. Returns `extra` joined over those.

    Rows with no order number belong together if customer, place, windows and pair are the same.
    """
    rows = batch.layout.schema.completed(batch.rows, ["request_id"])
    shared = pl.struct("date", _OF_THE_ORDER)
    key = ("date", "request_id", "is_marked", pl.when(pl.col("request_id").is_null()).then(shared))
    rows = rows.with_columns(order=pl.col("line").first().over(key))
    if (rows["order"] != rows["line"]).any():
        batch.layout.used["repeated_rows"] = "sum"
    for name in quantities.columns_among(rows.columns):  # a load in a merged cell counts once
        is_echo = pl.col("line").is_in(batch.layout.table.merged_lines.get(batch.headers[name], []))
        rows = rows.with_columns(pl.when(~is_echo | (pl.col("line") == pl.col("order"))).then(name))
    batch.rows = rows.with_columns(strays=shared.ne_missing(shared.first().over("order")))
    texts = pl.all().drop_nulls().unique(maintain_order=True).str.join(" | ").over(rows["order"])
    return extra.select(texts.replace("", None)) if extra.width else extra


def add_up(batch: Batch) -> None:
    """Leave one row for each order. An order with a bad item is bad."""
    bad_line = pl.when(~IS_GOOD).then("line").min().over("order")
    batch.reject(
        IS_GOOD & bad_line.is_not_null(),
        "bad_item",
        pl.format("line {} is a bad row of the same order", bad_line),
    )
    other = "line {} has this number with another customer, place, window or pair; give it its own"
    batch.reject(IS_GOOD & pl.col("strays"), "stray_item", pl.format(other, "order"))
    rows, named = batch.accepted, pl.selectors.by_name
    totals = rows.group_by("order", maintain_order=True).agg(
        *(
            pl.when(pl.col(n).count() > 0).then(pl.col(n).sum().round(9)).alias(n)
            for n in quantities.columns_among(rows.columns)
        ),
        named("service_minutes", "priority", "ready_at", require_all=False).max(),
        named("pinned_to", "name", "phone", *RESULTS, require_all=False).drop_nulls().first(),
        named("skills", require_all=False).explode().drop_nulls().unique(maintain_order=True),
    )
    if "skills" in totals:
        totals = totals.with_columns(pl.when(pl.col("skills").list.len() > 0).then("skills"))
    orders = rows.filter(pl.col("line") == pl.col("order")).with_columns(totals)
    batch.rows = pl.concat([orders, batch.rows.filter(~IS_GOOD)]).sort("line")


def keep_last(batch: Batch) -> None:
    """Of rows with one key, reject all but the last."""
    key = batch.layout.schema.key
    is_keyed = IS_GOOD & pl.col(key[-1]).is_not_null()
    if (
        keys := batch.rows.select(*key, "reason").filter(is_keyed)
    ).hash_rows().n_unique() < keys.height:
        last = pl.when(is_keyed).then("line").max().over(key)
        reason = pl.format(
            f"line {{}} has the same {' and '.join(key)} with other contents, and replaces it", last
        )
        batch.reject(is_keyed & (pl.col("line") < last), "replaced", reason)
