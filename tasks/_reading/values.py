"""From text to values. A cell that cannot be read becomes null, for the caller to report."""

from enum import Enum

import polars as pl


class Kind(Enum):
    """Each says what a cell of its kind should look like."""

    TEXT = "text"
    LIST = "a list such as cold|heavy"
    NUMBER = "a number such as 4.5"
    DATE = "a date such as 2026-01-05"
    TIME = "a time such as 09:30"


def parse(cells: pl.Series, kind: Kind) -> pl.Series:
    match kind:
        case Kind.TEXT:
            return cells
        case Kind.LIST:
            return cells.str.extract_all(r"[^|\s](?:[^|]*[^|\s])?")
        case Kind.NUMBER:
            return cells.cast(pl.Float64, strict=False)
        case Kind.DATE:
            return cells.str.extract(r"^(\d{4}-\d\d-\d\d)\b").str.to_date("%F", strict=False)
        case Kind.TIME:
            parts = cells.str.extract_groups(r"^(\d\d?):([0-5]\d)(?::([0-5]\d))?$").struct.unnest()
            hours, minutes, seconds = parts.cast(pl.Float64)
            return (60 * hours + minutes + seconds.fill_null(0) / 60).alias(cells.name)
