"""The map's streets: finding them by name, and the houses on them."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import polars as pl
from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA

from rvrp.geo.addresses.match import Point
from rvrp.geo.addresses.spelling import (
    Word,
    loose_key,
    may_slip,
    plain_key,
    typed_key,
    usual,
    usual_key,
    without_dots,
    words_of,
)

Names = frozenset[str]
_NONE: Names = frozenset()
_LANGUAGES = re.compile(r" - | ?/ ?")  # between a name in two languages
_LONGEST_RANGE = 20
_LIKE = 30  # RapidFuzz's ratio, from which a name is worth offering
_SLIP_KEYS = (plain_key, usual_key, typed_key)
_WHERE = ("towns", "postcode", "areas", "nearby", "nearby_postcode")


@dataclass(eq=False)
class Stretch:
    """All of a street of which the map says the same about its town."""

    street: str
    towns: tuple[str, ...]
    postcode: str | None
    areas: tuple[str, ...]
    nearby: tuple[str, ...]
    nearby_postcode: str | None
    points: list[Point] = field(default_factory=list)
    houses: dict[str, list[Point]] = field(default_factory=dict)
    within: dict[str, list[Point]] = field(default_factory=dict)  # as 14 is within 12-16

    @property
    def town(self) -> str:
        return next(iter(self.towns or self.nearby or self.areas), "")

    def name(self, number: str = "") -> str:
        town = f"{self.postcode or ''} {self.town}".strip()
        return ", ".join(filter(None, (f"{self.street} {number}".strip(), town)))

    def add(self, number: str | None, point: Point) -> None:
        self.points.append(point)
        if number and number.isdecimal():
            self.houses.setdefault(number.lstrip("0") or "0", []).append(point)
        elif number:
            for own in re.split(r"[;,]", number):
                self._add_house(words_of(own), point)

    def _add_house(self, words: list[Word], point: Point) -> None:
        parts = [word.text.lstrip("0") or "0" for word in words]
        joined = "".join(f"-{p}" if at and p[0].isdigit() else p for at, p in enumerate(parts))
        self.houses.setdefault(joined, []).append(point)
        if len(parts) == 2 and all(word.is_number for word in words):
            first, last = (int(part) if part.isdigit() else 0 for part in parts)
            is_range = words[1].link == "-" and 0 < last - first <= _LONGEST_RANGE
            inner = range(first, last, 2 - (last - first) % 2) if is_range else ()
            is_flat = words[1].link == "-" and not is_range
            for own in {*parts[: 2 - is_flat], *map(str, inner)}:
                self.within.setdefault(own, []).append(point)


class Streets:
    def __init__(self, points: pl.DataFrame, aliases: pl.DataFrame) -> None:
        self._points, runs = points, points["street"].rle().struct.unnest()
        lengths, names = runs[:, 0], runs[:, 1].to_list()
        rows = zip(lengths.cum_sum() - lengths, lengths, strict=True)
        self._rows = dict(zip(names, rows, strict=True))
        self._stretches: dict[str, list[Stretch]] = {}
        self._slips: dict[tuple[str, ...], Names] = {}
        self._spellings = [(words_of(name), name) for name in names]
        others = [(alias, name) for alias, name in aliases.rows() if name in self._rows]
        others += [
            (p, n)
            for n in names
            if len(parts := _LANGUAGES.split(n)) == 2
            for p in parts
            if len(p) > 5
        ]
        own = {usual_key(words) for words, _ in self._spellings}
        self._spellings += [
            (w, name) for alias, name in others if usual_key(w := words_of(alias)) not in own
        ]
        self._by_plain, self._by_usual = self._by(plain_key), self._by(usual_key)

    def _by(self, key: Callable[[list[Word]], str]) -> dict[str, Names]:
        found = defaultdict(set)
        for words, name in self._spellings:
            found[key(words)].add(name)
        return {key: frozenset(names) for key, names in found.items() if key}

    def named(self, words: Sequence[Word]) -> Names:
        return self._by_usual.get(usual_key(words)) or self._by_plain.get(plain_key(words), _NONE)

    def shortened(self, words: Sequence[Word]) -> Names:
        """The streets that match this name with articles left out, or with words cut short."""
        if found := self._by_loose.get(loose_key(words)):
            return found
        if not any(word.has_stop for word in words) or len(plain_key(words)) < 5:
            return _NONE
        parts = (
            rf"(?:{without_dots(w.text)}[a-z]*|{usual(w.text)})" if w.has_stop else usual(w.text)
            for w in words
        )
        fits = re.findall(rf"\n({' ?'.join(parts)})(?=\n)", self._lines)
        return _NONE.union(*(self._by_usual[line.replace(" ", "")] for line in fits))

    def slipped(self, words: Sequence[Word]) -> Names:
        """The streets that match this name but for one letter."""
        if (keys := tuple(key(words) for key in _SLIP_KEYS)) not in self._slips:
            found: set[str] = set()
            for key, (known, by_length) in zip(keys, self._for_slips, strict=True):
                for length in range(len(key) - 1, len(key) + 2):
                    near = process.extract(
                        key,
                        by_length.get(length, []),
                        scorer=OSA.distance,
                        score_cutoff=1,
                        limit=None,
                    )
                    found.update(*(known[other] for other, _, _ in near if may_slip(key, other)))
            self._slips[keys] = frozenset(found)
        return self._slips[keys]

    def like(self, words: Sequence[Word]) -> list[tuple[float, str]]:
        """The nearest names, each with how near it is."""
        near = process.extract(
            usual_key(words), self._usual_keys, scorer=fuzz.ratio, score_cutoff=_LIKE, limit=20
        )
        return [(score, name) for key, score, _ in near for name in sorted(self._by_usual[key])]

    def has_word(self, word: Word) -> bool:
        return usual(word.text) in self._words

    def stretches(self, names: Names) -> list[Stretch]:
        for name in names:
            if name not in self._stretches:
                self._stretches[name] = self._read(name)
        return [stretch for name in sorted(names) for stretch in self._stretches[name]]

    def _read(self, name: str) -> list[Stretch]:
        found: dict[tuple[str | None, ...], Stretch] = {}
        for number, lat, lon, *where in self._columns.slice(*self._rows[name]).iter_rows():
            if (key := tuple(where)) not in found:
                towns, areas, nearby = (
                    tuple(t.split("\n")) if t else () for t in (key[0], *key[2:4])
                )
                found[key] = Stretch(name, towns, key[1], areas, nearby, key[4])
            found[key].add(number, Point(lat, lon))
        return list(found.values())

    @cached_property
    def _columns(self) -> pl.DataFrame:
        return self._points.select("number", "lat", "lon", *_WHERE)

    @cached_property
    def _by_loose(self) -> dict[str, Names]:
        return self._by(loose_key)

    @cached_property
    def _usual_keys(self) -> list[str]:
        return list(self._by_usual)

    @cached_property
    def _for_slips(self) -> list[tuple[dict[str, Names], dict[int, list[str]]]]:
        found = []
        for known in (self._by_plain, self._by_usual, self._by(typed_key)):
            by_length = defaultdict(list)
            for key in known:
                by_length[len(key)].append(key)
            found.append((known, dict(by_length)))
        return found

    @cached_property
    def _words(self) -> set[str]:
        return {usual(word.text) for words, _ in self._spellings for word in words}

    @cached_property
    def _lines(self) -> str:
        lines = {" ".join(usual(word.text) for word in words) for words, _ in self._spellings}
        return "\n" + "\n".join(lines) + "\n"
