"""Giving each row a key, and keeping one row for each."""

import polars as pl


def with_keys(rows: pl.DataFrame) -> pl.DataFrame:
    """Without a request_id, number a customer's requests of a day by content, not by line."""
    if not rows["request_id"].has_nulls():
        return rows
    content = ["earliest", "latest", "service_minutes", "demand", "lat", "lon", "priority"]
    order = [
        pl.col("reason").is_not_null(),
        *content,
        "pinned_to",
        "served_by",
        "served_order",
        "served_at",
        pl.col("skills").list.join("|"),
        "extra",
    ]
    number = pl.int_range(1, pl.len() + 1).over("date", "customer_id", "request_id")
    made = pl.format("{}#{}", "customer_id", number)
    return rows.sort(order).with_columns(pl.col("request_id").fill_null(made)).sort("row")


def with_last_of_each_key(rows: pl.DataFrame, key: tuple[str, ...]) -> pl.DataFrame:
    is_good = pl.col("reason").is_null()
    last = pl.when(is_good).then("line").max().over(key)
    names = " and ".join(key)
    replaced = pl.format(
        f"line {{}} has the same {names} with other contents, and replaces it", last
    )
    reason = pl.when(is_good & (pl.col("line") < last)).then(replaced).otherwise("reason")
    return rows.with_columns(reason=reason)
