"""From columns of text to values. A cell that cannot be read becomes null, to be reported.

What one cell leaves open (which decimal mark, day or month first) is decided from the whole file.
Where that does not decide it either, the file is refused with the setting that does.
"""

from collections.abc import Callable, Mapping, Sequence

import polars as pl

from rvrp import InputError
from rvrp.tasks.ingestion.reading import calendars, flags, moments, numbers, priorities
from rvrp.tasks.ingestion.reading.columns import Column, Kind
from rvrp.tasks.ingestion.reading.table import Table
from rvrp.tasks.ingestion.reading.words import time_unit_of
from rvrp.tasks.workspace import IngestSettings

_SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3600}
_NOTHING = "(?i)^(-|n/a|na|null|none)$"  # in a column of numbers or times
_FULL_WIDTH = "[\uff10-\uff19]"
_BARE_TIME = r"^(?:0+|0*[1-9]\d{0,4})(?:[.,]0+)?$|^[1-9]\d{0,4}[.,]\d+$"  # 0.375 is Excel's 9:00
LONG_SERVICE_MINUTES = 60


class DoubtError(InputError):
    """The file does not settle how one column is to be read."""

    column = ""
    remedy = ""


class ValueReader:
    def __init__(
        self,
        table: Table,
        headers: Mapping[str, str],
        settings: IngestSettings,
        clock: moments.Clock | None,
    ) -> None:
        self._table, self._headers, self._settings, self._clock = table, headers, settings, clock
        self._file_marks: set[str] = set()
        self._day_first = True
        self._bare_times = pl.Series(dtype=pl.String)

    def read(self, text: pl.DataFrame, columns: Sequence[Column]) -> pl.DataFrame:
        """`text` has a column for each of ours, and a row for each of the table's."""
        for column in columns:
            if column.kind in (Kind.NUMBER, Kind.DURATION, Kind.DEGREES):
                is_small = column.kind is Kind.DEGREES
                self._file_marks |= numbers.marks_shown(text[column.name], is_small=is_small)
        times = [text[c.name].unique() for c in columns if c.kind is Kind.TIME]
        if times:
            self._bare_times = pl.concat(times).str.extract(_BARE_TIME, 0).drop_nulls()
        return pl.DataFrame([self._column(text[c.name], c.kind).alias(c.name) for c in columns])

    def days_after(self, cells: pl.Series, days: pl.Series) -> pl.Series:
        """For each whole timestamp in a time column, how long after its row's day it lies. Day and
        month are taken in the order that fits."""
        stamped = dates_in(cells, self._clock)
        if not stamped.count():
            return stamped.cast(pl.Int64)
        first, other = (
            (_read_dates(stamped, order) - days).dt.total_days()
            for order in (self._day_first, not self._day_first)
        )
        return other.zip_with(
            other.is_in([0, 1]).fill_null(False) & (first != 0).fill_null(True), first
        )

    def _column(self, cells: pl.Series, kind: Kind) -> pl.Series:
        match kind:
            case Kind.TEXT:
                return cells.str.normalize("NFC")
            case Kind.LIST:
                return read_lists(cells)
            case Kind.WEEKDAYS:
                return _each(cells, calendars.read_weekdays, pl.List(pl.Int32))
            case Kind.DATES:
                return self._date_lists(cells)
            case Kind.DEGREES:
                return numbers.read_degrees(cells)
            case Kind.NUMBER:
                return self._numbers(cells)
            case Kind.FLAG:
                return _each(cells, flags.read_flag, pl.Boolean())
            case Kind.PRIORITY:
                worded = _each(cells, priorities.read_priority, pl.Float64())
                return self._numbers(cells).fill_null(worded)
            case Kind.DATE:
                return self._dates(cells)
            case Kind.TIME:
                return self.times(cells)
            case _:
                return self._durations(cells)

    def _numbers(self, cells: pl.Series) -> pl.Series:
        doubts = numbers.rows_in_doubt(cells)
        if self._settings.decimal or doubts.is_empty():
            return numbers.read_numbers(cells, self._settings.decimal or ".")
        typed = {"."} if self._table.has_typed_numbers else set()
        marks = numbers.marks_shown(cells) or self._file_marks or typed
        if len(marks) != 1:
            raise self._doubt(cells, doubts[0], "has decimals or thousands", 'decimal = "." or ","')
        return numbers.read_numbers(cells, *marks)

    def _date_lists(self, cells: pl.Series) -> pl.Series:
        spans = [calendars.date_spans(cell or "") for cell in cells]
        ends = pl.Series(
            cells.name, [end for row in spans for span in row for end in span], pl.String
        )
        days = iter(self._dates(ends, [i for i, row in enumerate(spans) for _ in row * 2]))
        lists = [calendars.days_of([(next(days), next(days)) for _ in row]) for row in spans]
        return pl.Series(lists, dtype=pl.List(pl.Date))

    def _dates(self, cells: pl.Series, rows: Sequence[int] | None = None) -> pl.Series:
        """`rows` says where each cell is, if there is not one for each row."""
        days = _each(cells, lambda cell: moments.split_stamp(cell, self._clock)[0], pl.String())
        day_first, month_first = _read_dates(days, True), _read_dates(days, False)
        doubts = (day_first != month_first).arg_true()
        proves_day = (day_first.is_not_null() & month_first.is_null()).any()
        proves_month = (month_first.is_not_null() & day_first.is_null()).any()
        if self._settings.date_order:
            self._day_first = self._settings.date_order == "day-first"
        elif proves_day != proves_month:
            self._day_first = proves_day
        elif len(doubts) and (proves_day or "." not in days[doubts[0]]):  # dots put the day first
            setting = 'date_order = "day-first" or "month-first"'
            raise self._doubt(cells, doubts[0], "has the day or the month first", setting, rows)
        return day_first if self._day_first else month_first

    def counts_from_midnight(self, name: str) -> bool:
        return bool(self._settings.time_unit or time_unit_of(self._headers.get(name, "")))

    def times(self, cells: pl.Series) -> pl.Series:
        """A bare number counts from midnight if the setting says so, or if the header does and
        some number is too large for an hour. Beside 0900, 1200 is noon."""
        unit: str | None = self._settings.time_unit
        if not unit and (self._bare_times.cast(pl.Float64, strict=False) > 24).any():
            unit = time_unit_of(self._headers.get(cells.name, ""))
        if not unit and self._bare_times.str.contains(r"^0\d{3}$").any():
            cells = cells.str.replace(r"^(\d\d?)(\d\d)$", "$1:$2")
        times = _each(cells, self._time, pl.Float64())
        if not unit:
            return times
        bare = cells.str.extract(_BARE_TIME, 0).str.replace(",", ".").cast(pl.Float64, strict=False)
        return ((bare * _SECONDS_IN[unit]).round() / 60).fill_null(times)

    def _time(self, cell: str) -> float | None:
        day, clock = moments.split_stamp(cell, self._clock)
        minutes = moments.read_time(clock or day)
        is_next_day = clock and moments.is_excel_day(day) and day.startswith("1900")
        return 1440.0 if is_next_day and minutes == 0 else minutes

    def _durations(self, cells: pl.Series) -> pl.Series:
        bare = self._numbers(cells)
        is_service = cells.name == "service_minutes"
        unit: str | None = self._settings.service_unit if is_service else ""
        header = self._headers.get(cells.name, "")
        unit = unit or time_unit_of(header)
        if "h:mm" in header.lower():
            cells = cells.str.replace(r"^\d+:\d\d$", "$0:00")
        if is_service and not unit and (bare >= LONG_SERVICE_MINUTES).sum() > bare.count() / 2:
            row = (bare >= LONG_SERVICE_MINUTES).arg_true()[0]
            setting = 'service_unit = "seconds" or "minutes"'
            raise self._doubt(cells, row, "is in seconds or in minutes", setting)
        worded = _each(cells.set(bare.is_not_null(), None), moments.read_duration, pl.Float64())
        minutes = (bare * _SECONDS_IN[unit or "minutes"] / 60).round(9)
        return pl.select(pl.coalesce(minutes, worded.round(9))).to_series()

    def _doubt(
        self,
        cells: pl.Series,
        row: int,
        question: str,
        setting: str,
        rows: Sequence[int] | None = None,
    ) -> DoubtError:
        remedy = (
            f"line {self._table.lines[rows[row] if rows else row]}: the file does not show whether "
            f"'{cells[row]}' in {self._headers[cells.name]} {question}. In rvrp.toml, set "
            f"ingest.{setting}."
        )
        error = DoubtError(f"{self._table.name}, {remedy} Nothing was loaded.")
        error.column, error.remedy = cells.name, remedy
        return error


def read_lists(cells: pl.Series) -> pl.Series:
    return cells.str.extract_all(r"[^|;,\s](?:[^|;,]*[^|;,\s])?")


def dates_in(cells: pl.Series, clock: moments.Clock | None) -> pl.Series:
    """The date, still as text, of each cell that is a whole timestamp."""

    def day_of(cell: str) -> str | None:
        day, time = moments.split_stamp(cell, clock)
        return day if time and not moments.is_excel_day(day) else None

    return _each(cells, day_of, pl.String())


def _read_dates(cells: pl.Series, day_first: bool) -> pl.Series:
    return _each(cells, lambda day: moments.read_date(day, day_first=day_first), pl.Date())


def without_placeholders(cells: pl.Series, kind: Kind) -> pl.Series:
    """N/A in a column of numbers is an empty cell, but NA is a fine name for a customer."""
    if kind in (Kind.TEXT, Kind.LIST):
        return cells
    if cells.str.contains(_FULL_WIDTH).any():  # digits as East Asian keyboards type them
        cells = cells.str.normalize("NFKC").zip_with(cells.str.contains(_FULL_WIDTH), cells)
    is_nothing = cells.str.contains(_NOTHING).fill_null(False)
    return cells.set(is_nothing, None) if is_nothing.any() else cells


def _each(cells: pl.Series, read: Callable[[str], object], kind: pl.DataType) -> pl.Series:
    """Reads each distinct cell once: a million rows hold few distinct dates and times."""
    distinct = cells.drop_nulls().unique()
    values = pl.Series([read(cell) for cell in distinct], dtype=kind)
    return cells.replace_strict(distinct, values, default=None, return_dtype=kind)
