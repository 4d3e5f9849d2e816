"""Dates, clock times and durations, each from one cell. None for a cell that is not one."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from rvrp.tasks.ingestion.reading.words import folded

_MONTHS = (
    "january february march april may june july august september october november december",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
)
_EXCEL_ZERO = date(1899, 12, 30)
_CLOCK = (
    r"(\d\d?)(?:\s?[:h.u]\s?(?:(\d\d?)(?:[:.](\d\d?(?:[.,]\d+)?))?)?)?"  # hours, minutes, seconds
    r"\s*(?:([ap])\.?\s?m?\.?|h|uhr|uur)?"
)
_STAMP = re.compile(r"(.*?\d),?(?:t|\s+)(\d\d?:\d\d.*)", re.ASCII | re.DOTALL)
_THREE_NUMBERS = re.compile(r"(\d{1,4})\s?([-/. ])\s?(\d\d?)\s?\2\s?(\d{1,4})\.?", re.ASCII)


@dataclass
class Clock:
    """The operation's own. With no zone, it is this machine's."""

    zone: tzinfo | None
    has_converted: bool = False

    def shows(self, moment: datetime) -> datetime:
        local = moment.astimezone(self.zone)
        self.has_converted |= local.utcoffset() != moment.utcoffset()
        return local


def _local(cell: str, clock: Clock | None) -> str:
    """A timestamp with an offset, or in Unix time, on that clock. Midnight is only a date."""
    if clock and re.fullmatch(r"[12]\d{9}(\d{3})?", cell, re.ASCII):
        return f"{clock.shows(datetime.fromtimestamp(int(cell[:10]), UTC)):%Y-%m-%d %H:%M:%S}"
    if re.search(r"\d:\d\d.*(?:[zZ]|[+-]\d\d:?(?:\d\d)?)$", cell):
        try:
            moment = datetime.fromisoformat(cell.upper())
            moment = clock.shows(moment) if clock and moment.time() != time() else moment
            return f"{moment:%Y-%m-%d %H:%M:%S}"
        except (ValueError, OverflowError):
            pass
    return " ".join(cell.lower().split())


def split_stamp(cell: str, local: Clock | None) -> tuple[str, str | None]:
    """The date, and the time if there is one."""
    cell = _local(cell, local)
    found = _STAMP.fullmatch(cell)
    day, clock = (found[1], found[2]) if found else (cell, None)
    return re.sub(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+", "", day), clock


def read_date(text: str, *, day_first: bool) -> date | None:
    try:
        found = _date(text, day_first)
    except ValueError:
        return None
    return found if found and 1970 <= found.year <= 2200 else None


def _date(text: str, day_first: bool) -> date | None:
    if re.fullmatch(r"\d{8}", text):
        return date.fromisoformat(text)
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return _EXCEL_ZERO + timedelta(int(text[:5]))
    if numbers := _THREE_NUMBERS.fullmatch(text):
        first, second, third = (int(numbers[i]) for i in (1, 3, 4))
        if len(numbers[1]) == 4:
            return date(first, second, third)
        day, month = (first, second) if day_first else (second, first)
        return date(third + 2000 * (len(numbers[4]) == 2), month, day)
    words = re.findall(r"[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th|er)\b|\bde\b", "", folded(text)))
    digits = re.findall(r"\d{1,4}", text)
    if len(words) != 1 or len(words[0]) < 3 or len(digits) != 2:
        return None
    names = (pair for language in _MONTHS for pair in enumerate(language.split(), start=1))
    months = {number for number, name in names if name.startswith(words[0])}
    if len(months) != 1:
        return None
    day_text, year = reversed(digits) if len(digits[0]) == 4 else digits
    return date(int(year) + 2000 * (len(year) == 2), months.pop(), int(day_text))


def is_excel_day(text: str) -> bool:
    """Excel keeps a time as a moment of its first day, and 24:00 as the start of the second."""
    return text.startswith(("1899-12-3", "1900-01-0"))


def read_time(text: str) -> float | None:
    """Minutes after midnight. 9.5 and 540 are refused: they could be read in two ways."""
    if re.fullmatch(r"0[.,]\d+", text):  # a fraction of a day, from Excel
        return round(float(text.replace(",", ".")) * 86400) / 60
    text = re.sub(r"^(0\d)(\d\d)$", r"\1:\2", text)
    text = {"noon": "12", "midnight": "0"}.get(text, text)
    found = re.fullmatch(_CLOCK, text, re.ASCII)
    if not found or re.fullmatch(r"\d+\.\d", text):
        return None
    hours, minutes = int(found[1]), int(found[2] or 0)
    seconds = float((found[3] or "0").replace(",", "."))
    if minutes > 59 or seconds >= 60 or (found[4] and hours > 12):
        return None
    if found[4]:
        hours = hours % 12 + 12 * (found[4] == "p")
    return (3600 * hours + 60 * minutes + round(seconds)) / 60


def read_duration(cell: str) -> float | None:
    """Minutes, from a cell that says its own unit. 4:30 does not."""
    day, clock = split_stamp(cell, None)
    text = clock if clock and day.startswith("1899-12-3") else cell.lower()
    if parts := re.fullmatch(r"(\d{1,3}):([0-5]?\d):([0-5]?\d(?:\.\d+)?)", text, re.ASCII):
        return 60 * int(parts[1]) + int(parts[2]) + float(parts[3]) / 60
    pattern = r"(\d+(?:[.,]\d\d?)?)\s*(s|se[ck]s?|second\w*|m|mins?|minut\w+|h|hrs?|hours?)\.?"
    if parts := re.fullmatch(pattern, text, re.ASCII):
        return float(parts[1].replace(",", ".")) * {"s": 1, "m": 60, "h": 3600}[parts[2][0]] / 60
    return None
