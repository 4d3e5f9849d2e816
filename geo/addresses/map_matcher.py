"""Matching an address in the map. A wrong place is worse than none."""

from collections.abc import Iterable, Sequence

import polars as pl

from rvrp.geo.addresses.houses import MOST_CANDIDATES, find_house, offers
from rvrp.geo.addresses.match import QUALITIES, SAME_PLACE_METRES, Match, candidate
from rvrp.geo.addresses.parses import (
    Reading,
    looks_like_a_postcode,
    readings_of,
    readings_without_a_number,
    without_asides,
)
from rvrp.geo.addresses.spelling import Word, plain_key, strict_key, usual_key, words_of
from rvrp.geo.addresses.streets import Names, Streets
from rvrp.geo.addresses.towns import Fit, Stated, Towns
from rvrp.geo.addresses.vocabulary import LEGAL_FORMS, QUALIFIERS
from rvrp.geo.maps.stored import StoredMap

_MOST_READINGS, _IN_TOWN_SCORE = 4, 15
_SHORTEST_TO_STAND_OUT = 8  # letters; a shorter name may be any word


class Matcher:
    def __init__(self, source: StoredMap) -> None:
        points, towns, aliases = (
            pl.read_parquet(source.table(name).read_bytes())
            for name in ("points", "towns", "aliases")
        )
        self._streets, self._towns = Streets(points, aliases), Towns(points, towns)

    def match(self, address: str) -> Match:
        """Match an address. The first parse that names a street decides, even if it then fails."""
        whole = words_of(address)
        words = without_asides(whole)
        found = self._with_a_number(words)
        if not found and len(words) < len(whole):
            found = self._with_a_number(whole)  # Im Stock 5
        return found or self._without_a_number(words) or self._unknown(words)

    def _with_a_number(self, words: list[Word]) -> Match | None:
        readings = [r for r in readings_of(words) if self._may_be_a_street(words, r)]
        if found := self._by_name(words, readings):
            return found
        for reading in readings:
            names = self._streets.named(words[reading.start : reading.end])
            if names and self._follows_a_name(words, reading):
                found = self._on(names, words, reading)
                if found.quality in ("exact", "close"):
                    name = " ".join(words[at].text for at in reading.before)
                    return _remarked(found, f"'{name}' is taken for a name")
        return None

    def _without_a_number(self, words: list[Word]) -> Match | None:
        numbers = [at for at, word in enumerate(words) if word.is_number and len(word.text) < 4]
        readings = (
            reading
            for reading in readings_without_a_number(words)
            if all(reading.start <= at < reading.end for at in numbers)
            and not self._towns.explains(words[reading.start : reading.end])
        )
        return self._by_name(words, readings)

    def _by_name(self, words: list[Word], readings: Iterable[Reading]) -> Match | None:
        streets, alone = self._streets, [r for r in readings if self._stands_alone(words, r)]
        for find, how in (
            (streets.named, ""),
            (streets.shortened, "the name is shortened"),
            (streets.slipped, "one letter differs"),
        ):
            found = []
            for reading in alone:
                if names := find(words[reading.start : reading.end]):
                    found.append((reading, self._on(names, words, reading, how)))
            if found:
                return _best(found)
        return None

    def _on(self, names: Names, words: list[Word], reading: Reading, how: str = "") -> Match:
        """Match the address on these streets. `how` says how its name differs from theirs."""
        stated, name = self._towns.stated(words, reading), words[reading.start : reading.end]
        if not how:
            return self._on_namesakes(names, name, reading, stated)
        # Each street that it may mean is a rival, whether or not it has the number.
        rivals = {self._streets.named(words_of(own)) for own in names}
        found = [
            find_house(self._streets.stretches(own), reading.number, stated, self._towns)
            for own in sorted(rivals, key=sorted)
        ]
        placed = [match for match in found if match.quality != "unknown"]
        if (
            len(placed) > 1
            and len(housed := [m for m in placed if m.quality in QUALITIES[:2]]) == 1
        ):
            note = f"{how}, and it may also mean a street on which the map lacks the number"
            return housed[0]._replace(quality="rough", note=note)
        if len(placed) > 1:
            return _undecided(placed, "it is as near to one street's name as to another's")
        match = (placed or found)[0]
        if match.quality == "rough" and len(plain_key(name)) < _SHORTEST_TO_STAND_OUT:
            return _undecided([match], "the map has no such street")._replace(quality="unknown")
        if not match.point:
            return match
        return _remarked(match, how)

    def _on_namesakes(
        self, names: Names, name: list[Word], reading: Reading, stated: Stated
    ) -> Match:
        """Choose among streets whose names differ only in accents.

        An address with no accents may mean any of them, since the accents may have been dropped.
        """
        match = find_house(self._streets.stretches(names), reading.number, stated, self._towns)
        if match.quality != "ambiguous":
            return match
        own = frozenset(n for n in names if strict_key(words_of(n)) == strict_key(name))
        if not own or own == names:
            return match
        strict = find_house(self._streets.stretches(own), reading.number, stated, self._towns)
        if strict.quality != "exact":
            return match
        if len(strict_key(name)) > len(usual_key(name)):
            return strict
        return strict._replace(quality="rough", note=f"with accents it is also {min(names - own)}")

    def _may_be_a_street(self, words: list[Word], reading: Reading) -> bool:
        """Whether this parse can be a street and a house number.

        A postcode is no house number beside a town. A hamlet's houses have its name for a street,
        but in `Nowhere 16, Hamlet` it is the town.
        """
        assert reading.number
        name, number = words[reading.start : reading.end], reading.number
        if all(word.is_number for word in name):
            return False
        is_apart = words[number.start].part != name[0].part
        if number.end <= reading.start:
            is_apart = is_apart or bool(reading.before)
            if number.start and is_apart and self._towns.named(name):
                return False
        if len(number.base) < 4 and not looks_like_a_postcode(words[number.end - 1]):
            return True
        is_known = self._towns.explains(words[number.start : number.end])
        return not (is_known or (is_apart and number.start >= reading.end))

    def _stands_alone(self, words: list[Word], reading: Reading) -> bool:
        """Whether the name is no part of a longer one: Alte Landstrasse is not Landstrasse."""
        before, after = ([words[at] for at in side] for side in (reading.before, reading.after))
        is_number_first = reading.number and reading.number.end <= reading.start
        if (before and not is_number_first and words[reading.start].link == "-") or (
            after and after[0].link == "-"
        ):
            return False
        is_begun = not before or is_number_first or before[-1].text in LEGAL_FORMS
        return bool(is_begun or self._towns.explains(before)) and (
            not after or self._towns.explains(after)
        )

    def _follows_a_name(self, words: list[Word], reading: Reading) -> bool:
        """Whether a name precedes the street with no comma, as in `Anna Muster Landstrasse 5`."""
        if len(reading.before) < 2 or reading.after or words[reading.start].link:
            return False
        last, name = words[reading.start - 1], words[reading.start : reading.end]
        is_a_streets = last.text in QUALIFIERS or self._streets.has_word(last)
        return len(plain_key(name)) >= _SHORTEST_TO_STAND_OUT and not is_a_streets

    def _unknown(self, words: list[Word]) -> Match:
        """Reject the address, and offer the nearest names, those in its town first."""
        readings = [r for r in readings_of(words) if self._may_be_a_street(words, r)]
        readings = readings or list(readings_without_a_number(words))
        whole = [r for r in readings if not (r.before or r.after)] or readings
        found = []
        for reading in whole[:_MOST_READINGS]:
            towns = self._towns.stated(words, reading).towns
            for score, name in self._streets.like(words[reading.start : reading.end]):
                stretches = self._streets.stretches(frozenset([name]))
                inside = [
                    s for s in stretches if any(self._towns.fit(s, t) >= Fit.IN for t in towns)
                ]
                found.append((score + _IN_TOWN_SCORE * bool(inside), inside or stretches, reading))
        found.sort(key=lambda own: -own[0])
        nearest = dict.fromkeys(offers(own, reading.number)[0] for _, own, reading in found[:3])
        return Match("unknown", note="the map has no such street", candidates=tuple(nearest))


def _remarked(match: Match, remark: str) -> Match:
    quality = "close" if match.quality == "exact" else match.quality
    return match._replace(quality=quality, note="; ".join(filter(None, (remark, match.note))))


def _best(found: list[tuple[Reading, Match]]) -> Match:
    """Keep the best parses. A name that lies within a longer one is dropped."""
    matches = [
        match
        for reading, match in found
        if not any(
            other.start <= reading.start
            and reading.end <= other.end
            and other.end - other.start > reading.end - reading.start
            for other, _ in found
        )
    ]
    best = min(matches, key=lambda match: QUALITIES.index(match.quality))
    rivals = [match for match in matches if match.quality == best.quality]
    if best.point and any(
        m.point and m.point.metres_to(best.point) > SAME_PLACE_METRES for m in rivals
    ):
        return _undecided(rivals, "it can be read as more than one address")
    return best


def _undecided(matches: Sequence[Match], why: str) -> Match:
    found = [
        own
        for m in matches
        for own in ([candidate(m.matched, m.point)] if m.matched and m.point else m.candidates)
    ]
    return Match("ambiguous", note=why, candidates=tuple(dict.fromkeys(found))[:MOST_CANDIDATES])
