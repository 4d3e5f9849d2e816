"""Lists of weekdays and of dates in one cell."""

import re
from datetime import date

from rvrp.tasks.ingestion.reading.words import folded

_LONGEST_ABSENCE = 3660  # days
_NAMES = (
    "monday tuesday wednesday thursday friday saturday sunday",
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miercoles jueves viernes sabado domingo",
)
_WEEKDAY_RANGE = re.compile(r"\s*(?:[-\u2013\u2014]|\.\.|\b(?:to|bis|t/m|tot|au?)\b)\s*")
_DATE_RANGE = re.compile(r"\s*(?:\.\.|[\u2013\u2014])\s*|\s+(?:to|-)\s+")
_DATE_LIST = re.compile(r"[|;]|,(?=\s*\d+[-./]\d)")  # not the comma of January 5, 2026


def read_weekdays(cell: str) -> list[int] | None:
    """Names, or numbers with Monday as 1. A range may run over the week's end, as Sat-Mon does."""
    return groups[0] if (groups := read_weekday_groups([cell])) else None


def read_weekday_groups(texts: list[str]) -> list[list[int]] | None:
    """Read texts that are all of one language: Ma is Monday in Dutch and Tuesday in French."""
    parts = [re.findall(r"[^|,;/\s]+", _WEEKDAY_RANGE.sub("-", folded(text))) for text in texts]
    tried = [[_weekdays(own, names.split()) or [] for own in parts] for names in _NAMES]
    whole = [groups for groups in tried if all(groups)]
    return whole[0] if all(tried[0]) or len(set(map(repr, whole))) == 1 else None


def _weekdays(parts: list[str], names: list[str]) -> list[int] | None:
    days: set[int] = set()
    for part in parts:
        ends = [_weekday(end, names) for end in part.split("-")]
        if len(ends) > 2 or 0 in ends:
            return None
        days |= {(ends[0] + step - 1) % 7 + 1 for step in range((ends[-1] - ends[0]) % 7 + 1)}
    return sorted(days) or None


def _weekday(word: str, names: list[str]) -> int:
    for number, name in enumerate(names, start=1):
        if word == str(number) or (len(word.rstrip(".")) > 1 and name.startswith(word.rstrip("."))):
            return number
    return 0


def date_spans(cell: str) -> list[tuple[str, str]]:
    """The first and the last day of each entry, still as text."""
    parts = [_DATE_RANGE.split(part.strip(), maxsplit=1) for part in _DATE_LIST.split(cell)]
    return [(ends[0], ends[-1]) for ends in parts if any(ends)]


def days_of(spans: list[tuple[date | None, date | None]]) -> list[date] | None:
    days: set[int] = set()
    for first, last in spans:
        if first is None or last is None or not 0 <= (last - first).days <= _LONGEST_ABSENCE:
            return None
        days.update(range(first.toordinal(), last.toordinal() + 1))
    return [date.fromordinal(day) for day in sorted(days)] or None
