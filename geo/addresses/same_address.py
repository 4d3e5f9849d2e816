"""Whether two addresses are the same, with no map to ask."""

from functools import cached_property
from typing import NamedTuple

from rvrp.geo.addresses.parses import readings_of, without_asides
from rvrp.geo.addresses.spelling import Word, is_slip, loose_key, usual, usual_key, words_of


class House(NamedTuple):
    street: list[Word]
    number: str


class _Parts(NamedTuple):
    houses: list[House]  # usually one; but `Studio 54` looks like one too
    has_name: bool  # words before them
    codes: frozenset[str]  # the words after them, with digits ...
    town: frozenset[str]  # ... and without


class Address:
    def __init__(self, text: str) -> None:
        self.text, self.words = text, words_of(text)
        digits = [word for word in self.words if word.text[0].isdigit()]
        letters = usual_key(word for word in self.words if not word.text[0].isdigit())
        # The same for a number first or last, and for a postcode before or after its town.
        self.key = " ".join([letters, *(word.text for word in digits)]).strip() or text

    @cached_property
    def parts(self) -> _Parts:
        words, houses, first, last = without_asides(self.words), [], None, 0
        readings = [r for r in readings_of(words) if r.number and not (r.before or r.after)]
        is_short = [r for r in readings if r.number and len(r.number.base) < 4]
        for reading in is_short or readings[:1]:
            assert reading.number
            start = min(reading.start, reading.number.start)
            if start >= last and any(w.text.isalpha() for w in words[reading.start : reading.end]):
                houses.append(
                    House(words[reading.start : reading.end], reading.number.spellings[0])
                )
                first, last = (
                    start if first is None else first,
                    max(reading.end, reading.number.end),
                )
        rest = {usual(word.text) for word in words[last:]}
        town = frozenset(filter(str.isalpha, rest))
        return _Parts(houses, bool(first), frozenset(rest - town), town)

    def is_like(self, other: "Address") -> bool:
        """Whether two addresses of one customer are the same.

        Names, floors, a typing error and a missing town or postcode do not count.
        """
        return self.key == other.key or (
            self._has_houses_of(other, slips=True) and self._fits_town_of(other)
        )

    def corrects(self, other: "Address") -> bool:
        """Whether a correction of this address also holds for the other, whoever's it is.

        Both must name the town or postcode, and a correction for a firm or a floor is for that
        alone.
        """
        if self.key == other.key:
            return True
        ours, theirs = self.parts, other.parts
        return (
            not ours.has_name
            and len(without_asides(self.words)) == len(self.words)
            and bool(ours.town & theirs.town or ours.codes & theirs.codes)
            and self._has_houses_of(other, slips=False)
            and self._fits_town_of(other)
        )

    def _has_houses_of(self, other: "Address", *, slips: bool) -> bool:
        ours, theirs = self.parts.houses, other.parts.houses
        return 0 < len(ours) == len(theirs) and all(
            a.number == b.number and is_one_street(a.street, b.street, slips=slips)
            for a, b in zip(ours, theirs, strict=True)
        )

    def _fits_town_of(self, other: "Address") -> bool:
        pairs = (self.parts.codes, other.parts.codes), (self.parts.town, other.parts.town)
        return all(ours <= theirs or theirs <= ours for ours, theirs in pairs)


def is_one_street(one: list[Word], other: list[Word], *, slips: bool) -> bool:
    keys = usual_key(one), usual_key(other)
    return keys[0] == keys[1] or loose_key(one) == loose_key(other) or (slips and is_slip(*keys))
