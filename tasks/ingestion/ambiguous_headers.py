"""Whether a column that has the name of one of our further rules holds something else."""

import polars as pl

from rvrp.tasks.ingestion.plausibility import IngestContext
from rvrp.tasks.ingestion.reading.flags import read_flag

_MOST_ROWS_OF_A_PAIR = 3  # one too many is a slip, which is said when the requests are stored
_FASTEST_KM_A_MINUTE = 5


def other_meaning(
    name: str, cells: pl.Series, rows: pl.DataFrame, faults: pl.DataFrame, context: IngestContext
) -> str | None:
    """Why it is not that rule, or None. `faults` are the column's own."""
    filled = cells.drop_nulls()
    if filled.is_empty():
        return None
    if name == "pair":
        return _of_pair(filled, rows, context)
    if name == "returns" and faults.height and filled.str.contains(r"^\d+$").all():
        return "it holds counts, and not yes or no"
    if (
        name == "km"
        and ((rows["km"] / rows["minutes"]).fill_nan(None) > _FASTEST_KM_A_MINUTE).sum()
        > len(filled) / 2
    ):
        return "beside the minutes, its numbers are too large for kilometres"
    if name in rows:
        faults = faults.filter(rows[name].gather(faults["row"]).is_null())
    if 2 * faults.height > len(filled):
        return f"in line {faults['line'][0]}, {faults['reason'][0]}"
    return None


def _of_pair(filled: pl.Series, rows: pl.DataFrame, context: IngestContext) -> str | None:
    if all(read_flag(cell) is not None and len(cell) > 1 for cell in filled.unique()):
        return "it holds yes or no, and not the names of pairs"
    stops = rows.drop_nulls("pair").unique(["date", "pair", "request_id", "customer_id"])
    sizes = stops.select(pl.len().over("date", "pair")).to_series()
    if 2 * (sizes > _MOST_ROWS_OF_A_PAIR).sum() > len(sizes):
        return "its values are shared by many rows, and a pair has two"
    if not (context.has_pickups or any(name.startswith("pickup") for name in rows.columns)):
        return "no request has a pickup, with which a pair begins"
    return None
