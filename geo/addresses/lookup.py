"""Every source of places, asked in turn."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache, cached_property
from typing import TYPE_CHECKING

import polars as pl

from rvrp.geo.addresses.known_places import Places, found_places, given_places
from rvrp.geo.addresses.match import Match, Point, candidate
from rvrp.geo.addresses.same_address import Address
from rvrp.geo.addresses.spelling import MOST_CHARACTERS
from rvrp.geo.maps.prepare import require_extra
from rvrp.geo.maps.stored import stored_map
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.workspace import Workspace, report_progress

if TYPE_CHECKING:
    from rvrp.geo.addresses.geocoder import Geocoder
    from rvrp.geo.addresses.map_matcher import Matcher

GEOCODER_CACHE = "geocoder-cache.sqlite"
Asked = tuple[str | None, str]  # a customer, if the file names one, and an address
_NO_MAP = "it is not known, and there is no map (rvrp map FILE prepares one)"


class AddressBook:
    """Looks addresses up. Nothing is read or imported until an address is asked for."""

    def __init__(self, workspace: Workspace, warehouse: Warehouse) -> None:
        self._workspace, self._warehouse = workspace, warehouse
        self._from_map: dict[str, Match] = {}

    def find(self, asked: Sequence[Asked]) -> list[Match]:
        distinct, named = list(dict.fromkeys(asked)), {customer for customer, _ in asked}
        customers = None if None in named else sorted(filter(None, named))
        given = given_places(self.given(customers))
        earlier = cache(lambda: found_places(self._warehouse, customers))
        found = {}
        for done, (customer, text) in enumerate(distinct):
            report_progress("Addresses", done, len(distinct))
            match = self._find(customer, text, given, earlier)
            if not match.point:
                last = given.of(customer)[:1]
                own = [candidate(f"the customer's {m.matched}", m.point) for m in last if m.point]
                match = match._replace(candidates=(*own, *match.candidates))
            found[customer, text] = match
        report_progress("Addresses", len(distinct), len(distinct))
        return [found[own] for own in asked]

    def _find(
        self, customer: str | None, text: str, given: Places, earlier: Callable[[], Places]
    ) -> Match:
        """Ask each source in turn. The map comes before earlier finds, as it may be newer."""
        if len(text) > MOST_CHARACTERS:
            return Match("unknown", note=f"it has over {MOST_CHARACTERS} characters")
        address = Address(text)
        match = self.corrected(address) or given.find(customer, address) or self._on_map(text)
        if match.quality != "unknown":
            return match
        return earlier().find(customer, address) or self._outside(address, match)

    def corrected(self, address: Address) -> Match | None:
        by_key, by_number = self._corrections
        if not by_key:
            return None
        numbers = [house.number for house in address.parts.houses][:1]
        loose = (m for n in numbers for own, m in by_number.get(n, ()) if own.corrects(address))
        return by_key.get(address.key) or next(loose, None)

    def given(self, customers: list[str] | None) -> pl.DataFrame:
        return self._warehouse.frame("geo/given_places.sql", customers=customers)

    def _on_map(self, text: str) -> Match:
        if not self._matcher:
            return Match("unknown", note=_NO_MAP)
        if text not in self._from_map:
            self._from_map[text] = self._matcher.match(text)
        return self._from_map[text]

    def _outside(self, address: Address, of_map: Match) -> Match:
        if not self._geocoder:
            return of_map
        if (match := self._geocoder.match(address)).point:
            return match
        note = f"{of_map.note}, and {match.note}" if self._matcher else match.note
        return match._replace(note=note, candidates=(*of_map.candidates, *match.candidates))

    @cached_property
    def _corrections(self) -> tuple[dict[str, Match], dict[str, list[tuple[Address, Match]]]]:
        by_key: dict[str, Match] = {}
        by_number = defaultdict(list)
        for text, lat, lon in self._warehouse.frame(
            "geo/corrections.sql"
        ).iter_rows():  # the latest first
            address, match = Address(text), Match("exact", "correction", Point(lat, lon), text)
            by_key.setdefault(address.key, match)
            for house in address.parts.houses[:1]:
                by_number[house.number].append((address, match))
        return by_key, by_number

    @cached_property
    def _matcher(self) -> "Matcher | None":
        if not (source := stored_map(self._workspace)):
            return None
        require_extra("Matching addresses in the map")
        from rvrp.geo.addresses.map_matcher import Matcher

        return Matcher(source)

    @cached_property
    def _geocoder(self) -> "Geocoder | None":
        if not (settings := self._workspace.settings.geocoder).service:
            return None
        require_extra("geocoder.service")
        from rvrp.geo.addresses.geocoder import Geocoder

        return Geocoder(settings, self._workspace.private / GEOCODER_CACHE)
