"""Rows of couriers that hold on one day. What they leave empty is as in the usual row."""

from typing import Any

import polars as pl

from rvrp import InputError
from rvrp.tasks.ingestion.reading.vocabulary import KILOGRAMS_IN
from rvrp.tasks.ingestion.schemas import COURIERS

_OWN = ("weekdays", "days_off", "extra")  # a single day does not take these over


def require_all_rows(bad: pl.DataFrame, file: str) -> None:
    """Refuse a file with a bad row, which other rows may lean on or which may be a day's change."""
    for line, reason in bad.select("line", "reason").head(1).rows():
        raise InputError(
            f"{file}, line {line}: {reason}. Nothing was loaded. Mend it, and load the file again."
        )


def with_usual_values(
    rows: pl.DataFrame, stored: pl.DataFrame, unit: str | None, needs_places: bool, file: str
) -> tuple[pl.DataFrame, str | None]:
    """Fill in the dated rows, and return the unit of their capacities.

    The usual rows are the file's own or, if it has none, the `stored` ones.
    """
    usual = rows.filter(pl.col("date").is_null())
    if usual.is_empty() and stored.height:
        usual, theirs = stored, stored["unit"][0]
        if {unit, theirs} <= KILOGRAMS_IN.keys():
            factor = KILOGRAMS_IN[unit or ""] / KILOGRAMS_IN[theirs]
            rows = rows.with_columns(
                (pl.col("capacity") * factor).round(9), load_kind=pl.lit(theirs)
            )
        unit = theirs or unit
    by_courier = usual.rows_by_key("courier_id", named=True)
    filled = [_filled(row, by_courier.get(row["courier_id"], [])) for row in rows.to_dicts()]
    needed = [*COURIERS.span, *(COURIERS.place if needs_places else ())]
    for row in filled:
        for name in (name for name in needed if row[name] is None):
            why = (
                f", and {row['courier_id']} has no usual row to take it from" if row["date"] else ""
            )
            raise InputError(
                f"{file}, line {row['line']}: {name} is missing{why}. Nothing was loaded. Fill it "
                "in, and load the file again."
            )
    return pl.DataFrame(filled, rows.schema), unit


def _filled(row: dict[str, Any], usual: list[dict[str, Any]]) -> dict[str, Any]:
    if not (row["date"] and usual):
        return row
    weekday = row["date"].isoweekday()
    like = next((own for own in usual if weekday in (own["weekdays"] or [weekday])), usual[0])
    entries = (*(like["capacities"] or ()), *(row["capacities"] or ()))
    capacities = {e["key"]: None for e in entries} | {
        e["key"]: e["value"] for e in entries if e["value"] is not None
    }
    named = [{"key": key, "value": value} for key, value in sorted(capacities.items())]
    empty = {name: like.get(name) for name in row if row[name] is None and name not in _OWN}
    return row | empty | {"capacities": named or None}
