"""From columns of text to values. A cell that cannot be read becomes null, to be reported.

What one cell leaves open, such as the decimal mark, is decided by the settings, the layout's
reading or the file's other cells. Where none of them does, the user is asked.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from rvrp.tasks.ingestion import quantities
from rvrp.tasks.ingestion.columns import Kind
from rvrp.tasks.ingestion.layouts import Layout
from rvrp.tasks.ingestion.reading import calendars, choices, moments, numbers, spans, words
from rvrp.tasks.ingestion.reading.shapes import NOTHING
from rvrp.tasks.ingestion.reading.vocabulary import KILOMETRES_IN

_SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3600}
_FULL_WIDTH = "[\uff10-\uff19]"
_NOT_PLAIN = r"^[-nN]\D*$|[\uff10-\uff19]"
_BARE_TIME = r"^(?:0+|0*[1-9]\d{0,4})(?:[.,]0+)?$|^[1-9]\d{0,4}[.,]\d+$"  # 0.375 is Excel's 9:00
_QUESTIONS = {  # with the answers
    "decimal": ("does '{}' in {} have decimals or thousands?", ".", ","),
    "date_order": ("does '{}' in {} have the day or the month first?", "day-first", "month-first"),
    "service_unit": ("is '{}' in {} seconds or minutes?", "seconds", "minutes"),
    "time_unit": ("what does '{}' in {} count from midnight?", "minutes", "seconds", "hours"),
}
_LONG_SERVICE_MINUTES, _EVIDENCE_ROWS = 60, 10_000


@dataclass(eq=False)
class ValueReader:
    layout: Layout
    text: pl.DataFrame  # a column for each of ours that the file gives
    lines: pl.Series
    headers: Mapping[str, str]  # the source of each
    clock: moments.Clock
    _day_first: bool = True

    def read(self) -> pl.DataFrame:
        kinds = ((cells, self.layout.schema[cells.name].kind) for cells in self.text)
        return pl.DataFrame(
            self._column(c, kind).alias(c.name) for c, kind in kinds if kind.dtype != pl.Null
        )

    def _of_kind(self, *kinds: Kind) -> list[pl.Series]:
        return [cells for cells in self.text if self.layout.schema[cells.name].kind in kinds]

    @cached_property
    def _file_marks(self) -> set[str]:
        """The decimal marks of the whole file."""
        amounts, degrees = (
            self._of_kind(Kind.NUMBER, Kind.LOAD, Kind.DURATION),
            self._of_kind(Kind.DEGREES),
        )
        shown = [numbers.marks_shown(cells[:_EVIDENCE_ROWS]) for cells in amounts]
        shown += [numbers.marks_shown(cells[:_EVIDENCE_ROWS], is_small=True) for cells in degrees]
        return set().union(*shown) or ({"."} if self.layout.table.has_typed_numbers else set())

    def days_after(self, cells: pl.Series, days: pl.Series) -> pl.Series:
        """How long after its row's day each whole timestamp lies, in the date order that fits."""
        stamped = dates_in(cells, self.clock)
        if not stamped.count():
            return stamped.cast(pl.Int64)
        first, other = (
            (_read_dates(stamped, order) - days).dt.total_days()
            for order in (self._day_first, not self._day_first)
        )
        return other.zip_with(other.is_in([0, 1]).fill_null(False) & first.ne_missing(0), first)

    def _column(self, cells: pl.Series, kind: Kind) -> pl.Series:
        by_cell: dict[Kind, Callable[[str], object]] = {
            Kind.WEEKDAYS: calendars.read_weekdays,
            Kind.FLAG: choices.read_flag,
            Kind.PICKUP: choices.is_pickup,
            Kind.OPENING: _opening_hours,
        }
        match kind:
            case Kind.TEXT:
                return cells.str.normalize("NFC")
            case Kind.LIST:
                return cells.str.extract_all(r"[^|;,\s](?:[^|;,]*[^|;,\s])?")
            case Kind.DATES:
                return self._date_lists(cells)
            case Kind.DEGREES:
                return numbers.read_degrees(cells)
            case Kind.NUMBER | Kind.LOAD | Kind.DISTANCE:
                return self._amounts(cells, kind)
            case Kind.PRIORITY:
                worded = each(cells, choices.read_priority, kind.dtype)
                return self._numbers(cells).fill_null(worded)
            case Kind.DATE:
                return self._dates(cells, self.lines)
            case Kind.TIME:
                return self._clock_times(cells)
            case Kind.DURATION:
                return self._durations(cells)
        return each(cells, by_cell[kind], kind.dtype)

    def _settled(self, key: str, shown: set[str], usual: set[str], is_in_doubt: bool) -> str:
        """Make a choice, or none.

        A column has `shown` some; the rest of the file has the `usual`.
        """
        layout = self.layout
        if not (choice := str(getattr(layout.settings, key))):
            is_own = key == "decimal" and layout.table.has_typed_numbers  # whatever text files use
            saved = "" if is_own else getattr(layout.saved, key)
            options = (shown or {saved}) & {saved} if saved else shown or usual
            if len(options) == 1 and not is_own:
                setattr(layout.saved, key, *options)
            choice = min(options) if len(options) == 1 else ""
        if is_in_doubt and choice:
            layout.used[key] = choice
        return choice

    def _question(self, key: str, cells: pl.Series, row: int, line: int = 0) -> Exception:
        text, *answers = _QUESTIONS[key]
        message = text.format(cells[row], self.headers.get(cells.name, cells.name))
        return self.layout.question(key, message, line or self.lines[row], key, answers)

    def _numbers(self, cells: pl.Series) -> pl.Series:
        plain = cells.cast(pl.Float64, strict=False)
        is_typed = self.layout.table.has_typed_numbers and self._file_marks != {","}
        if is_typed and plain.count() == cells.count():
            return plain  # they were numbers before we made them text, whatever the settings say
        doubts = numbers.rows_in_doubt(cells)
        shown = numbers.marks_shown(cells if len(doubts) else cells[:_EVIDENCE_ROWS])
        mark = self._settled("decimal", shown, self._file_marks, len(doubts) > 0)
        if len(doubts) and not mark:
            raise self._question("decimal", cells, doubts[0])
        return numbers.read_numbers(cells, mark or ".")

    def _amounts(self, cells: pl.Series, kind: Kind) -> pl.Series:
        """A cell may name a unit that can be converted to its column's."""
        own = cells.name.removeprefix(f"{self.layout.schema.declared(cells.name)}_")
        text, units = numbers.split_units(cells)

        def factor(unit: str) -> float | None:
            if kind is Kind.DISTANCE:
                return KILOMETRES_IN.get(words.distance_unit_of(unit) or "")
            return quantities.factor(words.load_unit_of(unit) or unit.lower(), own)

        bare = (kind is Kind.DISTANCE and factor(self.headers[cells.name])) or 1.0
        if bare == 1 and not units.count():
            return self._numbers(text)
        factors = each(units, factor, pl.Float64()).set(units.is_null(), bare)
        return (self._numbers(text) * factors).round(9)

    def _date_lists(self, cells: pl.Series) -> pl.Series:
        ranges = [calendars.date_spans(cell or "") for cell in cells]
        ends = pl.Series(cells.name, [e for row in ranges for own in row for e in own], pl.String)
        lines = [line for line, row in zip(self.lines, ranges, strict=True) for _ in row * 2]
        days = iter(self._dates(ends, lines))
        lists = [calendars.days_of([(next(days), next(days)) for _ in row]) for row in ranges]
        return pl.Series(lists, dtype=pl.List(pl.Date))

    def _dates(self, cells: pl.Series, lines: Sequence[int] | pl.Series) -> pl.Series:
        distinct = cells.drop_nulls().unique(maintain_order=True)
        days = each(distinct, lambda cell: moments.split_stamp(cell, self.clock)[0], pl.String())
        by_day, by_month = _read_dates(days, True), _read_dates(days, False)
        read = {"day-first": by_day, "month-first": by_month}
        shown = {
            order
            for order in read
            if read[order].filter(by_day.is_null() | by_month.is_null()).count()
        }
        doubts = (by_day != by_month).arg_true()
        usual = (
            {"day-first"} if len(doubts) and "." in days[doubts[0]] else set()
        )  # as dots have it
        order = self._settled("date_order", shown, usual, len(doubts) > 0)
        if len(doubts) and not order:
            row = (cells == distinct[doubts[0]]).arg_true()[0]
            raise self._question("date_order", cells, row, lines[row])
        self._day_first, dates = order != "month-first", read.get(order, by_day.fill_null(by_month))
        return cells.replace_strict(distinct, dates, default=None, return_dtype=pl.Date)

    def _unit(self, name: str, setting: str = "") -> str:
        header = self.headers.get(name, "")
        unit = setting or self.layout.saved.units.get(header) or ""
        self.layout.used.update({header: unit} if unit else {})
        return unit

    def _clock_times(self, cells: pl.Series) -> pl.Series:
        """A bare number counts from midnight if its unit is known. Beside 0900, 1200 is noon."""
        unit = self._unit(cells.name, self.layout.settings.time_unit)
        every = pl.concat(own.drop_nulls().unique() for own in self._of_kind(Kind.TIME))
        bare = every.str.extract(_BARE_TIME, 0)
        is_large = (bare.cast(pl.Float64, strict=False) > 24).any()
        if not unit and is_large:
            unit = words.time_unit_of(self.headers.get(cells.name, "")) or ""
        if not unit and bare.str.contains(r"^0\d{3}$").any():
            cells = cells.str.replace(r"^(\d\d?)(\d\d)$", "$1:$2")
        elif not unit and is_large and not bare.has_nulls():
            for row in (cells.cast(pl.Float64, strict=False) > 24).arg_true()[:1]:
                raise self._question("time_unit", cells, row)
        times = each(cells, self._time, pl.Float64())
        if not unit:
            return times
        counts = cells.str.extract(_BARE_TIME, 0).str.replace(",", ".").cast(pl.Float64)
        return ((counts * _SECONDS_IN[unit]).round() / 60).fill_null(times)

    def _time(self, cell: str) -> float | None:
        day, clock = moments.split_stamp(cell, self.clock)
        minutes = moments.read_time(clock or day)
        is_next_day = clock and moments.is_excel_day(day) and day.startswith("1900")
        return 1440.0 if is_next_day and minutes == 0 else minutes

    def _durations(self, cells: pl.Series) -> pl.Series:
        bare, name, settings = self._numbers(cells), cells.name, self.layout.settings
        chosen = {"service_minutes": settings.service_unit, "minutes": settings.matrix_unit}
        header = self.headers[name]
        unit = self._unit(name, chosen.get(name, "")) or words.time_unit_of(header)
        if "h:mm" in header.lower() or name.startswith("max_"):
            cells = cells.str.replace(r"^\d+:\d\d$", "$0:00")
        if not unit and bare.count():
            long = (bare >= _LONG_SERVICE_MINUTES).arg_true()
            if name == "service_minutes" and 2 * len(long) > bare.count():
                raise self._question("service_unit", cells, long[0])
            # No limit on a day's work is as short as 24 minutes.
            is_hours = name.startswith("max_") and (bare <= 24).all()
            self.layout.saved.units[header] = "hours" if is_hours else "minutes"
            unit = self._unit(name)
        worded = each(cells.set(bare.is_not_null(), None), moments.read_duration, pl.Float64())
        return (bare * _SECONDS_IN[unit or "minutes"] / 60).fill_null(worded).round(9)


def _opening_hours(cell: str) -> list[dict[str, float | None]] | None:
    by_day, hours = spans.hours_by_weekday(cell), []
    for day, text in (dict.fromkeys(range(1, 8), cell) if by_day is None else by_day).items():
        if (windows := spans.read_windows(text)) is None:
            return None
        hours += [
            {"weekday": day, "earliest": a, "latest": 1440 if b == 0 else b} for a, b in windows
        ]
    return hours


def dates_in(cells: pl.Series, clock: moments.Clock) -> pl.Series:
    """The date, still as text, of each cell that is a whole timestamp."""

    def day_of(cell: str) -> str | None:
        day, time = moments.split_stamp(cell, clock)
        return day if time and not moments.is_excel_day(day) else None

    return each(cells, day_of, pl.String())


def _read_dates(cells: pl.Series, day_first: bool) -> pl.Series:
    return each(cells, lambda day: moments.read_date(day, day_first=day_first), pl.Date())


def without_placeholders(cells: pl.Series, kind: Kind) -> pl.Series:
    """N/A in a column of numbers is an empty cell, but NA is a fine name for a customer."""
    if kind in (Kind.TEXT, Kind.LIST) or not cells.str.contains(_NOT_PLAIN).any():
        return cells
    if cells.str.contains(_FULL_WIDTH).any():  # digits as East Asian keyboards type them
        cells = cells.str.normalize("NFKC").zip_with(cells.str.contains(_FULL_WIDTH), cells)
    is_nothing = cells.str.contains(NOTHING).fill_null(False)
    return cells.set(is_nothing, None) if is_nothing.any() else cells


def each(cells: pl.Series, read: Callable[[str], object], dtype: pl.DataType) -> pl.Series:
    """Read each distinct cell once: a million rows hold few distinct dates and times."""
    distinct = cells.drop_nulls().unique()
    values = pl.Series([read(cell) for cell in distinct], dtype=dtype)
    return cells.replace_strict(distinct, values, default=None, return_dtype=dtype)
