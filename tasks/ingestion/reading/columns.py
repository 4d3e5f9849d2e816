"""Finding our columns among a file's headers."""

import json
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cache, lru_cache
from typing import TypeVar

from rvrp import InputError
from rvrp.tasks.ingestion.reading.vocabulary import TIME_UNITS
from rvrp.tasks.ingestion.reading.words import Wording, meanings_of, time_unit_of
from rvrp.tasks.workspace import some_of

Row = Sequence[str | None]
_Key = TypeVar("_Key")
_PLAINLY_A_HEADER = 3  # of our columns, in one row


class Kind(Enum):
    """Each says what a cell of its kind should look like."""

    TEXT = "text"
    LIST = "a list such as cold|heavy"
    WEEKDAYS = "weekdays such as Mon|Wed or Mon-Fri"
    DATES = "dates such as 2026-01-05|2026-02-02..2026-02-06"
    NUMBER = "a number such as 4.5"
    FLAG = "yes or no"
    PRIORITY = "a number, or low, normal, high or critical"
    DEGREES = "a number of degrees such as 52.37"
    PLACE = "a latitude and a longitude such as 52.37,4.89"
    DATE = "a date such as 2026-01-05"
    TIME = "a time of that day such as 09:30"
    SPAN = "two times such as 09:00-12:00"
    DURATION = "a number of minutes such as 4.5, or 0:04:30"


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    required: bool = False
    aliases: str = ""  # other whole headers, separated by spaces, that count as surely as its name
    wording: Wording = field(default_factory=Wording)
    may_be_empty: bool = False  # though it is required

    def fit(self, header: str) -> int | None:
        return self.wording.rank(meanings_of(header))


@lru_cache(maxsize=4096)
def plain(header: str) -> str:
    return re.sub(r"[\W_]+", "", header.casefold())


def mapping_line(mapping: Mapping[str, str]) -> str:
    """As it would stand in rvrp.toml."""
    pairs = (
        f"{k if k.isidentifier() and k.isascii() else quoted(k)} = {quoted(v)}"
        for k, v in mapping.items()
    )
    return f"ingest.columns = {{ {', '.join(pairs)} }}"


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


@lru_cache(maxsize=4096)
def _stem(header: str, kind: Kind) -> str:
    """Without a note in brackets, or a duration's unit."""
    stem = plain(re.sub(r"[(\[][^\d()\[\]]*[)\]]", "", header))
    if kind is Kind.DURATION and (unit := time_unit_of(header)):
        return re.sub(f"(in)?({TIME_UNITS[unit].replace(' ', '|')})$", "", stem)
    return stem


@cache
def _spellings(name: str, aliases: str) -> frozenset[str]:
    return frozenset(map(plain, (name, *aliases.split())))


def _named(headers: Sequence[str], column: Column, mapping: Mapping[str, str]) -> list[str]:
    """The user's mapping beats our own name, which beats the aliases."""
    taken = {plain(header) for name, header in mapping.items() if name != column.name}
    mapped = [
        h for h in headers if column.name in mapping and plain(h) == plain(mapping[column.name])
    ]
    free = [header for header in headers if plain(header) not in taken] if taken else headers
    name, names = plain(column.name), _spellings(column.name, column.aliases)
    own = [header for header in free if plain(header) == name]
    exact = [header for header in mapped if header == mapping[column.name]]
    return (
        exact or mapped or own or [header for header in free if _stem(header, column.kind) in names]
    )


def _best_fits(headers: Iterable[str], column: Column) -> list[str]:
    ranks = {header: rank for header in headers if (rank := column.fit(header)) is not None}
    return [header for header, rank in ranks.items() if rank == min(ranks.values())]


@dataclass(frozen=True)
class HeaderFinder:
    columns: Sequence[Column]
    mapping: Mapping[str, str]

    def scores(self, choices: Mapping[_Key, Sequence[Row]]) -> dict[_Key, int]:
        """For each choice of rows, the most of our columns that one of them names. Words count
        only where names leave a doubt, since a row of labels may stand above the true header."""

        def by_name(headers: list[str], column: Column) -> list[str]:
            return _named(headers, column, self.mapping)

        def by_words(headers: list[str], column: Column) -> list[str]:
            return by_name(headers, column) or _best_fits(headers, column)

        for find in (by_name, by_words):
            scores = {
                key: max((self._score(row, find) for row in rows), default=0)
                for key, rows in choices.items()
            }
            if max(scores.values(), default=0) >= _PLAINLY_A_HEADER:
                break
        return scores

    def _score(self, row: Row, find: Callable[[list[str], Column], list[str]]) -> int:
        headers = [cell.strip('" ') for cell in row[:600] if cell and len(cell) < 200]
        return sum(bool(find(headers, column)) for column in self.columns)

    def by_name(self, file: str, headers: Sequence[str], empty: Collection[str]) -> dict[str, str]:
        """The header for each of our columns that is mapped, or has our name or an alias."""
        found = {}
        for column in self.columns:
            options = _named(headers, column, self.mapping)
            if column.name not in self.mapping:  # Time window (start) is no whole window
                options = [h for h in options if not self._has_note_of_another(h, column)]
            if len(options) > 1:
                options = [h for h in options if h not in empty] or options[:1]
            if column.kind is Kind.DATE:  # the day of ordering is only a last resort
                options = [h for h in options if "order" not in meanings_of(h)] or options
            if options:
                found[column.name] = self._only(file, column, options)
        return found

    def _has_note_of_another(self, header: str, column: Column) -> bool:
        others = (other.fit(header) == 0 for other in self.columns if other.kind is Kind.TIME)
        return column.kind is Kind.SPAN and column.fit(header) is None and any(others)

    def by_words(self, file: str, headers: Sequence[str], named: Collection[str]) -> dict[str, str]:
        """The header whose words fit each of our other columns; of two that fit, neither."""
        found: dict[str, str] = {}
        left = [column for column in self.columns if column.name not in named]
        left.sort(key=lambda column: 0 not in map(column.fit, headers))  # strong fits choose first
        for column in left:
            options = _best_fits((h for h in headers if h not in found.values()), column)
            if options and (column.required or len(options) == 1):
                found[column.name] = self._only(file, column, options)
        return found

    def _only(self, file: str, column: Column, options: list[str]) -> str:
        if len(options) > 1:
            line = mapping_line({**self.mapping, column.name: options[0]})
            raise InputError(
                f"{file} has several columns that may be {column.name}: {', '.join(options)}. "
                f"Choose one in rvrp.toml: {line}"
            )
        return options[0]


def lacking(file: str, headers: Sequence[str], missing: Sequence[str]) -> InputError:
    dated = ", or give --date" if "date" in missing else ""
    lat = next((name for name in missing if name.endswith("lat")), None)
    instead = f", nor for {lat.removesuffix('lat')}address" if lat else ""
    return InputError(
        f"{file} has no column for {', '.join(missing)}{instead}. Its columns are "
        f"{some_of([header[:40] for header in headers], 40)}. Rename one, or map it in "
        f"rvrp.toml: {mapping_line({missing[0]: 'your header'})}{dated}"
    )
