"""What a column's cells look like, whatever its header says."""

import re
from collections import Counter
from functools import lru_cache
from typing import Literal

import polars as pl

from rvrp.tasks.ingestion.reading import choices, moments
from rvrp.tasks.ingestion.reading.spans import hours_by_weekday, read_windows
from rvrp.tasks.ingestion.reading.words import load_unit_of

Shape = Literal["number", "flag", "time", "span", "duration", "date", "stamp", "place", "text"]
NOTHING = "(?i)^(-|n/a|na|null|none)$"  # in a column of numbers or times
_SAMPLE = 60


def sample_of(cells: pl.Series) -> pl.Series:
    filled = cells.drop_nulls().head(10 * _SAMPLE)
    return filled.filter(~filled.str.contains(NOTHING)).head(_SAMPLE)


def shares_of(cells: pl.Series) -> Counter[Shape]:
    """The percentage of each shape among the first filled cells."""
    counts = Counter(_shape_of(cell.lower()) for cell in sample_of(cells))
    return Counter({shape: 100 * count // counts.total() for shape, count in counts.items()})


@lru_cache(maxsize=4096)
def _shape_of(cell: str) -> Shape:
    if re.fullmatch(r"-?\d+([.,]\d+)?[,; ]+-?\d+[.,]\d+", cell.strip("point ()[]")):
        return "place"
    day, clock = moments.split_stamp(cell, None)
    is_date = any(moments.read_date(day, day_first=order) for order in (True, False))
    if is_date and not re.fullmatch(r"\d{5}([.,]\d+)?", cell):
        return "stamp" if clock else "date"
    number = re.fullmatch(r"[-+]?[\d.,' ]*\d\s*(\D*3?)", cell)
    if number and (not number[1] or load_unit_of(number[1])):
        return "number"
    if choices.read_flag(cell) is not None:
        return "flag"
    if len(cell) > 200 or re.fullmatch(r"\d+ ?[abmps]|\d-\d", cell):  # 12a, 3 m, floor 1-2
        return "text"
    if read_windows(cell):
        return "span"
    minutes, length = moments.read_time(clock or cell), moments.read_duration(cell)
    if length is not None and (minutes is None or minutes < 120):
        return "duration"
    if minutes is not None and minutes <= 1440:
        return "time"
    return "span" if hours_by_weekday(cell) else "text"
