"""Which stretches of a street an address may mean, by what it says of its town and postcode."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations, product

from rvrp.geo.addresses.match import Match
from rvrp.geo.addresses.streets import Stretch
from rvrp.geo.addresses.towns import Fit, Stated, Towns, postcode_fit

NOT_IN_TOWN = "the map has it near that town, and not in it"
_CELL_DEGREES = 0.003  # a street with a gap of more than one such square is two streets
_NAMESAKE_METRES = 10_000  # so far apart, two streets are in two towns even of one name


@dataclass
class Narrowed:
    ranks: dict[Stretch, int]  # the higher, the better it fits
    is_told_apart: bool = True  # from its namesakes, by a town or a postcode
    doubt: str | None = None  # makes the place a rough one
    postcode: str | None = None  # one that no stretch in the town has
    needs_house: bool = False  # with no more than the street's name in its favour, it is refused
    near: list[Stretch] = field(default_factory=list)

    def is_one_street(self, *, has_house: bool) -> bool:
        """Whether the candidates are all of one street.

        That only one of two towns has the number settles nothing: the map may lack the other.
        """
        stretches = list(self.ranks)
        if (self.is_told_apart and has_house) or len({s.town for s in stretches}) == 1:
            return True
        starts = [piece[0] for piece in _pieces(stretches)]
        if self.is_told_apart:
            pairs = combinations([start.points[0] for start in starts], 2)
            return all(one.metres_to(other) < _NAMESAKE_METRES for one, other in pairs)
        pairs_of_towns = (p for p in combinations(stretches, 2) if p[0].town != p[1].town)
        is_numbered_anew = any(
            len(a.houses.keys() & b.houses.keys()) > 1 for a, b in pairs_of_towns
        )
        return len({start.town for start in starts}) == 1 and not is_numbered_anew

    def reservations(self, stretch: Stretch) -> tuple[str | None, str | None]:
        """What makes the match doubtful, and what is only worth a remark.

        A postcode that is far off may be of another town of this name.
        """
        if self.postcode and postcode_fit(stretch, self.postcode) == Fit.NO:
            note = "the map has another postcode"
            return (None, note) if postcode_fit(stretch, self.postcode, digits=2) else (note, None)
        return self.doubt, None

    def running_on(self) -> list[Stretch]:
        """The stretches that continue this street's numbering, where the map's town is unsure."""
        taken = {number for stretch in self.ranks for number in stretch.houses}
        free = [stretch for stretch in self.near if taken.isdisjoint(stretch.houses)]
        pieces = _pieces([*self.ranks, *free]) if free else []
        return [s for own in pieces if not self.ranks.keys().isdisjoint(own) for s in own]


def narrowed(stretches: Sequence[Stretch], stated: Stated, towns: Towns) -> Narrowed | Match:
    code = stated.postcode or stated.strange_postcode
    by_code = {s: postcode_fit(s, code) if code else None for s in stretches}
    in_code = {s: int(fit) for s, fit in by_code.items() if fit and fit >= Fit.IN}
    if stated.towns:
        return _by_town(by_code, in_code, stated, towns)
    if in_code:
        return Narrowed(in_code)
    if not (possible := {s: 0 for s, fit in by_code.items() if fit != Fit.NO}):
        return Match("unknown", note=f"the map has no such street with the postcode {code}")
    doubt = None
    if town := stated.strange_town:
        if not (possible := {s: 0 for s in possible if not (s.towns or s.areas)}):
            return Match("unknown", note=f"the map has no town '{town}'")
        doubt = f"the map does not say that it is in '{town}'"
    elif any(by_code[s] for s in possible):
        doubt = f"the houses nearby have another postcode than {code}"
    is_strange = bool(town or stated.strange_postcode)
    return Narrowed(possible, is_told_apart=False, doubt=doubt, needs_house=is_strange)


def _by_town(
    by_code: dict[Stretch, Fit | None], in_code: dict[Stretch, int], stated: Stated, towns: Towns
) -> Narrowed | Match:
    fits = {s: [towns.fit(s, town) for town in stated.towns] for s in by_code}
    inside = {
        s: len(Fit) * sum(own) + in_code.get(s, 0)
        for s, own in fits.items()
        if max(own) >= Fit.IN and min(own)
    }
    near = [s for s, own in fits.items() if max(own) and by_code[s] != Fit.NO and s not in inside]
    if not in_code.keys().isdisjoint(inside):
        return Narrowed(
            {s: n for s, n in inside.items() if s in in_code or not s.postcode}, near=near
        )
    if inside and in_code and all(by_code[s] == Fit.NO for s in inside):
        return Match("ambiguous", note="its postcode is of one town, and its name of another")
    if inside:
        return Narrowed(inside, near=near, postcode=stated.postcode or stated.strange_postcode)
    if in_code:
        return Narrowed(in_code, doubt="the postcode fits, but the map has another town")
    if near:
        return Narrowed(dict.fromkeys(near, 0), is_told_apart=False, doubt=NOT_IN_TOWN)
    if unsaid := {s: 0 for s in by_code if not s.town}:
        return Narrowed(
            unsaid, is_told_apart=False, doubt="the map does not say which town it is in"
        )
    return Match("unknown", note="the map has no such street in that town")


def _pieces(stretches: Sequence[Stretch]) -> list[list[Stretch]]:
    """Group the stretches that are connected."""
    pieces: list[tuple[set[tuple[int, int]], list[Stretch]]] = []
    for stretch in stretches:
        cells = {(int(p.lat // _CELL_DEGREES), int(p.lon // _CELL_DEGREES)) for p in stretch.points}
        around = {(y + dy, x + dx) for y, x in cells for dy, dx in product((-1, 0, 1), repeat=2)}
        joined = [piece for piece in pieces if not around.isdisjoint(piece[0])]
        pieces = [piece for piece in pieces if around.isdisjoint(piece[0])]
        members = [s for _, own in joined for s in own]
        pieces.append((cells.union(*(own for own, _ in joined)), [*members, stretch]))
    return [members for _, members in pieces]
