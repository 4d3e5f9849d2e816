"""Windows. Each has two columns: `earliest` and `latest`, then earliest_2 and latest_2."""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, count, islice

import polars as pl

from rvrp.tasks.ingestion.batch import Batch
from rvrp.tasks.ingestion.columns import Is, Kind
from rvrp.tasks.ingestion.reading.moments import Clock
from rvrp.tasks.ingestion.reading.spans import hours_by_weekday, split_windows
from rvrp.tasks.ingestion.reading.words import time_unit_of
from rvrp.tasks.ingestion.schemas import CUSTOMERS, REQUESTS
from rvrp.tasks.ingestion.values import ValueReader, each

CROSSED = "should not be before its window's start, unless a courier's shift runs over midnight"
_MOMENT = r"\d[ T]\d\d?:\d\d(:\d\d)?$"
_ENDS = pl.List(pl.List(pl.String))


def windows_among(names: Iterable[str]) -> list[tuple[str, str]]:
    """The columns of each window that has either, in their order."""
    found = (re.fullmatch(r"(?:earliest|latest)(?:_(\d+))?", name) for name in names)
    return [_ends(number) for number in sorted({int(own[1] or 1) for own in found if own})]


def _ends(number: int) -> tuple[str, str]:
    return ("earliest", "latest") if number == 1 else (f"earliest_{number}", f"latest_{number}")


def split_cells(batch: Batch, clock: Clock) -> None:
    """Split the cells that hold whole windows. Those that cannot be split stay where they are."""
    schema = batch.layout.schema
    if "window" in batch.text:
        _choose_weekday(batch, clock)
    found = (re.fullmatch(r"(?:earliest|latest|window)_(\d+)", name) for name in batch.text.columns)
    numbers = sorted({int(own[1]) for own in found if own})
    free = (_ends(number) for number in count(2) if number not in numbers)
    further = [(*_ends(number), f"window_{number}") for number in numbers if schema.spans]
    for start, end, both in (*schema.spans, *further):
        for source in (name for name in (start, end, both) if name in batch.text):
            _split(
                batch,
                source,
                (start, end),
                free if Is.NUMBERED in schema[start].flags else iter(()),
            )
        if both in batch.text:  # a moment is a start, and beside one a word such as Morning a label
            text, is_moment = batch.text, pl.col(both).str.contains(_MOMENT)
            first = pl.coalesce(*{start} & set(text.columns), pl.when(is_moment).then(both))
            is_label = first.is_not_null() & (is_moment | ~pl.col(both).str.contains(r"\d.*\d"))
            batch.text = text.with_columns(first.alias(start), pl.when(~is_label).then(both))
            batch.headers.setdefault(start, batch.headers[both])


def _choose_weekday(batch: Batch, clock: Clock) -> None:
    """Of hours by weekday, keep those of each row's own day."""
    cells = batch.text["window"]
    hours = {
        c: own for c in cells.drop_nulls().unique() if (own := hours_by_weekday(c)) is not None
    }
    if hours:
        dates = ValueReader(
            batch.layout, batch.text[["date"]], batch.rows["line"], batch.headers, clock
        )
        pairs = zip(cells, dates.read()["date"].dt.weekday(), strict=True)
        own_hours = pl.Series(
            "window", [hours[c].get(d) if c in hours and d else c for c, d in pairs], pl.String
        )
        is_shut, batch.text = (
            own_hours.is_null() & cells.is_not_null(),
            batch.text.with_columns(own_hours),
        )
        batch.reject(is_shut, "customer_shut", "by its hours, the customer is shut on that weekday")


def _split(
    batch: Batch, source: str, first: tuple[str, str], free: Iterator[tuple[str, str]]
) -> None:
    """Put a cell's first window into the `first` columns, if they are free, and others into new
    ones.
    """
    text, header = batch.text, batch.headers[source]
    counts_minutes = bool(batch.layout.settings.time_unit or time_unit_of(header))
    windows = each(text[source], partial(split_windows, counts_minutes=counts_minutes), _ENDS)
    if not windows.count():
        return
    slots = [first, *islice(free, int(windows.list.len().top_k(1).sum()) - 1)]
    ends = enumerate(end for slot in slots for end in slot)
    parts = {end: windows.list.get(at // 2, null_on_oob=True).list.get(at % 2) for at, end in ends}
    is_split = (windows.list.len() <= len(slots)).fill_null(False)
    for other in set(first) & set(text.columns) - {source} if source in first else ():
        is_split &= parts[other].is_null() | text[other].is_null()
    text = text.with_columns(text[source].set(is_split, None))
    for name, part in parts.items():
        own = part.set(~is_split, None).alias(name)
        text = text.with_columns(text[name].fill_null(own) if name in text else own)
        batch.headers.setdefault(name, header)
    batch.text = text


def judge(batch: Batch, reader: ValueReader, has_night_shift: bool) -> None:
    """Reject windows that are crossed or of another day. A customer's become its opening hours."""
    schema, names = batch.layout.schema, batch.text.columns
    windows = windows_among(names) + [span[:2] for span in REQUESTS.spans[1:] if span[1] in names]
    for start, end in windows:
        rows = schema.completed(batch.rows, [start, end])
        batch.rows = rows.with_columns(pl.col(end).replace(0.0, 1440.0))  # due by midnight
        is_crossed = (pl.col(end) < pl.col(start)) & (not has_night_shift)
        batch.reject_cells(end, is_crossed, "crossed", CROSSED)
    if schema is CUSTOMERS:
        return _as_opening_hours(batch, windows, has_night_shift)
    for name in (name for name in (*chain(*windows), "ready_at") if name in names):
        days_on = reader.days_after(batch.text[name], batch.rows["date"])
        if name == "ready_at":  # what was ready on an earlier day is ready all day
            batch.rows = batch.rows.with_columns(pl.when(days_on.fill_null(0) >= 0).then(name))
            days_on = days_on.clip(0)
        may_be_next = (batch.rows[name] == 1440) | has_night_shift
        is_today = (days_on == 0) | ((days_on == 1) & may_be_next)
        batch.reject_cells(name, ~is_today, "other_day", f"should be {Kind.TIME.looks}")
    return None


def _as_opening_hours(batch: Batch, windows: list[tuple[str, str]], has_night_shift: bool) -> None:
    if "opening_hours" in batch.rows and not has_night_shift:
        is_crossed = pl.element().struct["latest"] < pl.element().struct["earliest"]
        crossed = pl.col("opening_hours").list.eval(is_crossed).list.any()
        batch.reject_cells("opening_hours", crossed, "crossed", f"an end {CROSSED}")
    if windows:
        daily = pl.concat_list(
            pl.when(pl.coalesce(a, b).is_not_null()).then(
                pl.struct(weekday=day, earliest=a, latest=b)
            )
            for day in range(1, 8)
            for a, b in windows
        ).list.drop_nulls()
        given = pl.col("opening_hours").fill_null(pl.when(daily.list.len() > 0).then(daily))
        batch.rows = CUSTOMERS.completed(batch.rows, ["opening_hours"]).with_columns(given)
