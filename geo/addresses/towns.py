"""The towns and postcodes that an address names, and how well a stretch of street fits them."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import lru_cache
from importlib.resources import files
from itertools import groupby
from typing import NamedTuple

import polars as pl
from rapidfuzz import process
from rapidfuzz.distance import OSA

from rvrp.geo.addresses.match import Point
from rvrp.geo.addresses.parses import Reading, looks_like_a_postcode
from rvrp.geo.addresses.spelling import Word, may_slip, plain_key, postcode_key, usual_key, words_of
from rvrp.geo.addresses.streets import Names, Stretch
from rvrp.geo.addresses.vocabulary import ALIKE, COUNTRIES, TOWN_LINKS

_LONGEST_NAME = 6  # words
_PARTS = re.compile(r"[-/(),;]")


class Fit(IntEnum):
    NO = 0
    NEAR = 1
    IN = 2  # by a border, or by the neighbours
    TAGGED = 3


class Stated(NamedTuple):
    """The towns and postcodes that an address names. `towns` has all the map's names for each."""

    towns: tuple[Names, ...] = ()
    postcode: str | None = None
    strange_town: str | None = None  # words that stand where a town would, and name none
    strange_postcode: str | None = None


@dataclass
class _Run:
    """What the words between two commas name."""

    towns: list[Names] = field(default_factory=list)
    regions: list[Names] = field(default_factory=list)  # that are towns too, as Luxembourg is
    postcode: str | None = None
    rest: list[Word] = field(default_factory=list)


class Towns:
    def __init__(self, points: pl.DataFrame, towns: pl.DataFrame) -> None:
        self._tagged = set(points["towns"].drop_nulls().unique().str.split("\n").explode())
        self._bordered: set[str] = set()
        self._nodes: dict[str, list[tuple[Point, float]]] = defaultdict(list)
        self._regions = {*COUNTRIES, *(usual_key(words_of(name)) for name in _countries())}
        spellings = [(name, name) for name in self._tagged]
        for names, reach, kind, lon, lat in towns.iter_rows():
            if kind == "region":
                self._regions.add(usual_key(words_of(names[0])))
                continue
            spellings += [(other, names[0]) for other in names]
            if kind == "area":
                self._bordered.add(names[0])
            else:
                self._nodes[names[0]].append((Point(lat, lon), 1000 * reach))
        found = defaultdict(set)
        for spelling, name in spellings:
            for key in _keys_of(spelling, is_tag=name in self._tagged and spelling == name):
                found[key].add(name)
        self._names = {key: frozenset(names) for key, names in found.items() if key}
        self._keys = list(self._names)
        self._postcodes = {
            key for code in points["postcode"].drop_nulls().unique() for key in _codes(code)
        }
        self._runs: dict[tuple[str, ...], _Run] = {}

    def named(self, words: Sequence[Word]) -> Names | None:
        return self._names.get(usual_key(words)) or self._names.get(plain_key(words))

    def explains(self, words: Sequence[Word]) -> bool:
        """Whether these words are nothing but towns, postcodes and countries."""
        return not self._in_run(words).rest

    def stated(self, words: Sequence[Word], reading: Reading) -> Stated:
        """Find the towns and postcodes in an address.

        A town before the street counts only if none follows it, and if it stands alone: it may be
        part of a firm's name.
        """
        number = reading.number or reading
        first, last = min(reading.start, number.start), max(reading.end, number.end)
        following = self._in_runs(words[last:], whole_only=False)
        if not first or (following.towns and following.postcode):
            return following
        leading = self._in_runs(words[:first], whole_only=True)
        return following._replace(
            towns=following.towns or (() if following.strange_town else leading.towns),
            postcode=following.postcode or leading.postcode,
        )

    def _in_runs(self, words: Sequence[Word], *, whole_only: bool) -> Stated:
        runs = [self._in_run(list(run)) for _, run in groupby(words, lambda word: word.part)]
        runs = [run for run in runs if not (whole_only and run.rest)]
        rest = [word for run in runs for word in run.rest]
        strange = " ".join(word.text for word in rest if _may_be_a_name(word))
        towns = [town for run in runs for town in run.towns]
        large = [] if strange else [town for run in runs for town in run.regions]
        return Stated(
            tuple(towns or large[:1]),
            next((run.postcode for run in runs if run.postcode), None),
            strange or None,
            next((postcode_key(word.text) for word in rest if looks_like_a_postcode(word)), None),
        )

    def _in_run(self, words: Sequence[Word]) -> _Run:
        if (key := tuple(word.text for word in words)) not in self._runs:
            run, at = _Run(), 0
            while at < len(words):
                at = self._take_longest(words, at, run)
            if (run.towns or run.postcode) and all(
                w.text.isalpha() and len(w.text) < 3 for w in run.rest
            ):
                run.rest.clear()  # FL, D or NY
            self._runs[key] = run
        return self._runs[key]

    def _take_longest(self, words: Sequence[Word], at: int, run: _Run) -> int:
        """Adds what begins at that word to the run, and gives where it ends."""
        for end in range(min(len(words), at + _LONGEST_NAME), at, -1):
            some, names = words[at:end], self.named(words[at:end])
            is_alone = not run.rest and not any(map(_may_be_a_name, words[end : end + 1]))
            if not run.postcode and (code := self._postcode_in(some)):
                run.postcode = code
            elif usual_key(some) in self._regions:
                if names and any(name in self._tagged or name in self._nodes for name in names):
                    run.regions.append(names)
            elif names := names or (self._slipped(some) if is_alone else None):
                run.towns.append(names)
            else:
                continue
            return end
        run.rest.append(words[at])
        return at + 1

    def _postcode_in(self, words: Sequence[Word]) -> str | None:
        if len(words) > 3 or (text := plain_key(words)).isalpha():
            return None
        return key if (key := postcode_key(text)) in self._postcodes and len(text) > 2 else None

    def _slipped(self, words: Sequence[Word]) -> Names | None:
        if not (key := plain_key(words)).isalpha() or len(words[-1].text) < 3:
            return None
        near = process.extract(key, self._keys, scorer=OSA.distance, score_cutoff=1, limit=None)
        found = [self._names[other] for other, _, _ in near if may_slip(key, other)]
        return frozenset().union(*found) or None

    def fit(self, stretch: Stretch, town: Names) -> Fit:
        if not town.isdisjoint(stretch.towns):
            return Fit.TAGGED
        # A house that names another town speaks against this one only if houses do name it.
        is_contrary = bool(stretch.towns) and not town.isdisjoint(self._tagged)
        if not town.isdisjoint(stretch.areas):
            return Fit.NEAR if is_contrary else Fit.IN
        has_border = not town.isdisjoint(self._bordered)
        if not town.isdisjoint(stretch.nearby):
            return Fit.NEAR if is_contrary or has_border else Fit.IN
        nodes = (node for name in town for node in self._nodes.get(name, ()))
        is_near = any(stretch.points[0].metres_to(point) < reach for point, reach in nodes)
        return Fit.NEAR if is_near and not (is_contrary or has_border) else Fit.NO


def postcode_fit(stretch: Stretch, code: str, digits: int | None = None) -> Fit | None:
    """Whether the postcodes agree, or None if the map has none.

    With `digits`, only so many of the first are compared.
    """
    if not (tag := stretch.postcode or stretch.nearby_postcode):
        return None
    if any(code[:digits] == own[:digits] for own in _codes(tag)):
        return Fit.TAGGED if stretch.postcode else Fit.IN
    is_near = not stretch.postcode and any(code[:3] == own[:3] for own in _codes(tag))
    return Fit.NEAR if is_near else Fit.NO


def _may_be_a_name(word: Word) -> bool:
    return word.text.isalpha() and len(word.text) > 2


@lru_cache(maxsize=2**14)
def _codes(tag: str) -> frozenset[str]:
    """The keys of a postcode, with the first half of one such as 1012 AB or SW1A 1AA."""
    whole = [postcode_key(code) for code in re.split(r"[;,]", tag)]
    half = re.match(r"(\d{4,5})(?: ?[A-Za-z]{2}|-\d{3,4})$|([A-Za-z]\w{1,3}) \w{3}$", tag)
    return frozenset([*whole, *([postcode_key(half[1] or half[2])] if half else [])])


def _keys_of(name: str, *, is_tag: bool) -> Iterator[str]:
    """The keys of a town's name, with each half of a postal town such as Gamprin-Bendern."""
    words = words_of(name)
    ends = [at for at, word in enumerate(words) if at and word.text in TOWN_LINKS][:1]
    halves = map(words_of, _PARTS.split(name)) if is_tag or " - " in name or "/" in name else ()
    parts = [*(words[:end] for end in ends), *halves]
    # Not Bad or Sankt, which say nothing.
    for some in (words, *(p for p in parts if len(key := plain_key(p)) > 3 and key not in ALIKE)):
        yield from (usual_key(some), plain_key(some))


def _countries() -> Iterator[str]:
    table = files("tzdata").joinpath("zoneinfo", "iso3166.tab").read_text(encoding="utf-8")
    return (line.split("\t")[1] for line in table.splitlines() if "\t" in line and line[0] != "#")
