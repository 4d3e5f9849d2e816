"""Several values in one cell: the ends of windows, or a latitude and a longitude."""

import re

import polars as pl

from rvrp.tasks.ingestion.reading.calendars import read_weekday_groups
from rvrp.tasks.ingestion.reading.moments import read_time
from rvrp.tasks.ingestion.reading.vocabulary import MEANINGS
from rvrp.tasks.ingestion.reading.words import folded, words_of

Ends = tuple[str | None, str | None]

_BEFORE = re.compile(
    r"(?:before|by|until|till|no later than|avant|jusqu.? ?a|vor|bis|spatestens|voor|tot|uiterlijk"
    r"|antes de|hasta|<=?)\s*(?:las? )?(\S.*)"
)
_AFTER = re.compile(
    r"(?:after|from|not before|apres|a partir de|des|nach|ab|vanaf|na|despues de|desde|>=?)"
    r"\s*(?:las? )?(\d.*|noon)"
)
_LEAD = re.compile(r"^(?:from|between|entre|de|desde|von|zwischen|van|tussen) (?:las? )?")
_DASH = re.compile(r"\s*[-\u2013\u2014~]\s*")
_TO = re.compile(r"\s*\bto\b\s*|\s(?:and|until|till|a|et|bis|und|tot|en|y|hasta)\s(?:las? )?")
_ANY_TIME = (
    "any ?(time)?|all ?day|24/7|eod|cob|end of (the )?day|close of business|toute la journee"
    "|ganztags|ganztagig|(de )?hele dag|todo el dia"
)
_HALF_OF_DAY = re.compile(r"[\d ]([ap])\.? ?m?\.?$")
_ON_TWELVE_HOURS = re.compile(r"([1-9]|1[0-2])([:.]\d\d){0,2}")
_RULES = re.compile(r"[;\n]|(?:(?<=\d)|(?<=\d[ap]m)|(?<=\d [ap]m))[,|]\s*(?=[a-z])")
_DAYS_AND_HOURS = re.compile(
    r"([a-z]\D*?)[:\s]*(\d.*|off|closed|geschlossen|gesloten|ferme|cerrado)"
)
_POINTED, _COMMA = r"[-+\x{2212}]?\d+\.\d+", r"[-+\x{2212}]?\d+(?:[.,]\d+)?"
_PLACES = (rf"({_POINTED})°?\s*,\s*({_POINTED})", rf"({_COMMA})°?\s*(?:[;|/\s]|,\s)\s*({_COMMA})")


def split_window(cell: str, counts_minutes: bool = False) -> Ends | None:
    """The start and the end as text, either of which may be open. None for any other cell.

    Unless bare numbers count minutes, 1000-1200 is from ten to twelve.
    """
    text = " ".join(folded(cell).split())
    if re.fullmatch(_ANY_TIME, text):
        return None, None
    if found := _BEFORE.fullmatch(text):
        return None, None if re.fullmatch(_ANY_TIME, found[1]) else found[1]
    for separator in (_DASH, _TO):
        if len(ends := separator.split(_LEAD.sub("", text))) == 2:
            ends = [re.sub(f"^({_ANY_TIME})$", "", end) for end in ends]
            return _with_halves_of_day(ends[0], ends[1], counts_minutes)
    return (found[1], None) if (found := _AFTER.fullmatch(text)) else None


def _with_halves_of_day(start: str, end: str, counts_minutes: bool) -> Ends:
    """In 1-3pm one pm stands for both, and in 11-1pm it does not: the shorter window is meant."""

    def length(ends: tuple[str, str]) -> float:
        first, last = map(read_time, ends)
        return 1440 if first is None or last is None else (last - first) % 1440 or 1440

    if re.fullmatch(r"0\d{3} \d{4}" if counts_minutes else r"\d{4} \d{4}", f"{start} {end}"):
        return f"{start[:2]}:{start[2:]}", f"{end[:2]}:{end[2:]}"
    if _HALF_OF_DAY.search(end) and _ON_TWELVE_HOURS.fullmatch(start):
        return min(((start + half, end) for half in ("am", "pm")), key=length)
    if _HALF_OF_DAY.search(start) and _ON_TWELVE_HOURS.fullmatch(end):
        return min(((start, end + half) for half in ("am", "pm")), key=length)
    return start or None, end or None


def split_windows(cell: str, counts_minutes: bool = False) -> list[Ends] | None:
    """Each of the windows in a cell. None if any part is not one."""
    if stamps := re.fullmatch(r"(\d\S{7,}[ T]\d\S+) (?:-|to) (\d\S{7,}[ T]\d\S+)", cell):
        return [(stamps[1], stamps[2])]
    if re.match(r"\d{4}-\d\d-\d\d|[\d:.]+$", cell):
        return None
    parts = [split_window(part, counts_minutes) for part in re.findall(r"[^|;,\s][^|;,]*", cell)]
    return [part for part in parts if part] if parts and all(parts) else None


def read_windows(cell: str) -> list[tuple[float | None, ...]] | None:
    """The ends of each window in minutes. None if any is no time of a day."""
    windows = split_windows(cell) or [("?", "?")]
    times = {end: read_time(end) for ends in windows for end in ends if end}
    if any(time is None or time > 1440 for time in times.values()):
        return None
    return [tuple(times.get(end or "") for end in ends) for ends in windows]


def hours_by_weekday(cell: str) -> dict[int, str] | None:
    """The windows of each open day, from a text such as Mo-Fr 08:00-12:00; Sa 9-11; We off.

    A later rule replaces an earlier one. None for a text that names no weekdays.
    """
    parts = filter(None, map(str.strip, _RULES.split(folded(cell))))
    rules = [_DAYS_AND_HOURS.fullmatch(part) for part in parts]
    found = [rule.groups() for rule in rules if rule]
    if not (rules and all(rules) and (groups := read_weekday_groups([days for days, _ in found]))):
        return None
    hours = {day: text for days, (_, text) in zip(groups, found, strict=True) for day in days}
    return {day: text for day, text in sorted(hours.items()) if text[0].isdigit()}


def split_places(cells: pl.Series) -> pl.DataFrame:
    """`lat` and `lon` as text. Latitude comes first, unless the header or POINT(...) says not."""
    order = [m for word in words_of(cells.name) if (m := MEANINGS.get(word)) in ("lat", "lon")]
    cell = pl.col("cell").str.replace(r"(?i)^(?:point\s*)?[(\[]\s*(.*?)\s*[)\]]$", "$1")
    first, second = (
        pl.coalesce(cell.str.extract(f"^{pattern}°?$", group) for pattern in _PLACES)
        for group in (1, 2)
    )
    is_reversed = pl.col("cell").str.contains("(?i)^point") | (order[:1] == ["lon"])
    return cells.to_frame("cell").select(
        lat=pl.when(is_reversed).then(second).otherwise(first),
        lon=pl.when(is_reversed).then(first).otherwise(second),
    )
