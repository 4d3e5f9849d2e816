"""From the stretches of a street and a house number to one place, or none."""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from rvrp.geo.addresses.match import SAME_PLACE_METRES, Match, Point, candidate
from rvrp.geo.addresses.parses import Number
from rvrp.geo.addresses.street_candidates import NOT_IN_TOWN, narrowed
from rvrp.geo.addresses.streets import Stretch
from rvrp.geo.addresses.towns import Stated, Towns

MOST_CANDIDATES = 5
_WIDE_METRES = 100.0
_NEIGHBOURING_NUMBERS = 20


class _House(NamedTuple):
    stretch: Stretch
    number: str
    point: Point

    @property
    def name(self) -> str:
        return self.stretch.name(self.number)


def find_house(
    stretches: Sequence[Stretch], number: Number | None, stated: Stated, towns: Towns
) -> Match:
    if isinstance(chosen := narrowed(stretches, stated, towns), Match):
        return chosen._replace(candidates=offers(stretches, number))
    ranks = chosen.ranks
    houses = _houses(ranks, number)
    if not chosen.is_one_street(has_house=bool(houses)):
        note = "the street fits more than one town"
        return Match("ambiguous", note=note, candidates=offers(ranks, number))
    if houses:
        best = max(ranks[house.stretch] for house in houses)
        houses = [house for house in houses if ranks[house.stretch] == best]
        return _one_of(houses, *chosen.reservations(houses[0].stretch))
    if houses := _houses(chosen.running_on(), number):
        return _one_of(houses, NOT_IN_TOWN, None)
    if chosen.needs_house:
        note = "the map has neither that town or postcode, nor the number"
        return Match("unknown", note=note, candidates=offers(stretches, number))
    house, note = _roughly(ranks, number)
    note = f"{note}; {chosen.doubt}" if chosen.doubt else note
    return Match("rough", "map", house.point, house.stretch.name(), note)


def offers(stretches: Iterable[Stretch], number: Number | None) -> tuple[str, ...]:
    """One candidate place for each street and town, first those that have the house."""
    by_town: dict[tuple[str, str], list[Stretch]] = {}
    for stretch in stretches:
        by_town.setdefault((stretch.street, stretch.town), []).append(stretch)
    found = [(_houses(own, number) or [_middle_of(own)])[0] for own in by_town.values()]
    found.sort(key=lambda house: not house.number)
    return tuple(candidate(house.name, house.point) for house in found[:MOST_CANDIDATES])


def _houses(stretches: Collection[Stretch], number: Number | None) -> list[_House]:
    for text in number.spellings if number else ():
        own = [_House(s, text, point) for s in stretches for point in s.houses.get(text, ())]
        if own := own or [_House(s, text, p) for s in stretches for p in s.within.get(text, ())]:
            return own
    return []


def _one_of(houses: list[_House], doubt: str | None, remark: str | None) -> Match:
    """Choose one place where several have the address, such as a building and its shops."""
    points = [house.point for house in houses]
    spread = max((a.metres_to(b) for a, b in combinations(set(points), 2)), default=0.0)
    if spread > SAME_PLACE_METRES:
        found = tuple(dict.fromkeys(candidate(house.name, house.point) for house in houses))
        note = "the map has this address in more than one place"
        return Match("ambiguous", note=note, candidates=found[:MOST_CANDIDATES])
    if spread > _WIDE_METRES and not remark:
        remark = f"the map has this number more than once, {spread:.0f} m apart"
    house = houses[points.index(_middle(points))]
    if doubt:
        return Match("rough", "map", house.point, house.name, doubt)
    return Match("close" if remark else "exact", "map", house.point, house.name, remark)


def _roughly(stretches: Collection[Stretch], number: Number | None) -> tuple[_House, str]:
    """Place a missing number between its neighbours on that side, or else at the nearest."""
    known = {
        int(digits[0]): _House(stretch, text, points[0])
        for stretch in stretches
        for text, points in sorted(stretch.houses.items(), reverse=True)  # 12 wins over 12a
        if (digits := re.match(r"\d{1,6}", text))
    }
    if not number or not known:
        lack = "the map has no numbers on this street" if number else "it has no house number"
        return _middle_of(stretches), f"{lack}, so it is placed at the street's middle"
    wanted, note = int(number.base), f"the map has no number {number.spellings[0]} there"
    side = sorted(
        n for n in known if n % 2 == wanted % 2 and abs(n - wanted) <= _NEIGHBOURING_NUMBERS
    )
    nearest = known[min(side or sorted(known), key=lambda n: abs(n - wanted))]
    if side and side[0] < wanted < side[-1] and wanted not in side:
        low, high = max(n for n in side if n < wanted), min(n for n in side if n > wanted)
        ends, share = (known[low].point, known[high].point), (wanted - low) / (high - low)
        if ends[0].metres_to(ends[1]) <= SAME_PLACE_METRES:
            point = Point(*(round(a + share * (b - a), 6) for a, b in zip(*ends, strict=True)))
            return nearest._replace(
                point=point
            ), f"{note}, so it is placed between {low} and {high}"
    return nearest, f"{note}, so it is placed at {nearest.number}"


def _middle_of(stretches: Collection[Stretch]) -> _House:
    point = _middle([point for stretch in stretches for point in stretch.points])
    return _House(next(s for s in stretches if point in s.points), "", point)


def _middle(points: Sequence[Point]) -> Point:
    """The most central of these points, which unlike their mean lies on the street."""
    if len(points) == 1:
        return points[0]
    mean = Point(*(sum(part) / len(points) for part in zip(*points, strict=True)))
    return min(points, key=mean.metres_to)
