"""Every source of places, asked in turn."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import polars as pl

from rvrp.sql._warehouse import Warehouse
from rvrp.tasks._addresses.columns import address_headers, composed
from rvrp.tasks._addresses.match import Match, Point, candidate
from rvrp.tasks._addresses.sameness import Address
from rvrp.tasks._addresses.spelling import MOST_CHARACTERS
from rvrp.tasks._map import require_extra, stored_map
from rvrp.tasks._workspace import Workspace, report_progress

if TYPE_CHECKING:
    from rvrp.tasks._addresses.geocoder import Geocoder
    from rvrp.tasks._addresses.matcher import Matcher

GEOCODER_CACHE = "geocoder-cache.sqlite"
Asked = tuple[str | None, str]  # a customer, if the file names one, and an address
_AGREE_METRES = 100.0
_NO_MAP = "it is not known, and there is no map (rvrp map FILE prepares one)"


class _Places:
    """Addresses that had a place before, the latest first."""

    def __init__(self, rows: Iterable[tuple[str | None, str, Match]]) -> None:
        self._of_customer: dict[str | None, list[tuple[str, Match]]] = defaultdict(list)
        for customer, text, match in rows:
            self._of_customer[customer].append((text, match))
        self._parsed: dict[str, Address] = {}

    def find(self, customer: str | None, address: Address) -> Match | None:
        """With no customer, anyone's at just that address will do, if they agree."""
        if customer is None:
            return _agreed(self._by_key.get(address.key, []))
        own = self._of_customer.get(customer, [])
        if same := [
            m for text, m in own if text == address.text or self._of(text).key == address.key
        ]:
            return same[0]
        found = _agreed([match for text, match in own if self._of(text).is_like(address)])
        return found._replace(quality="close") if found and found.quality == "exact" else found

    def of(self, customer: str | None) -> list[Match]:
        return [match for _, match in self._of_customer.get(customer, [])] if customer else []

    def _of(self, text: str) -> Address:
        if text not in self._parsed:
            self._parsed[text] = Address(text)
        return self._parsed[text]

    @cached_property
    def _by_key(self) -> dict[str, list[Match]]:
        found = defaultdict(list)
        for own in self._of_customer.values():
            for text, match in own:
                found[self._of(text).key].append(match)
        return found


def _agreed(matches: list[Match]) -> Match | None:
    points = [match.point for match in matches if match.point]
    return (
        matches[0]
        if points and all(p.metres_to(points[0]) <= _AGREE_METRES for p in points)
        else None
    )


class AddressBook:
    """Nothing is read or imported until an address is asked for."""

    def __init__(self, workspace: Workspace, warehouse: Warehouse) -> None:
        self._workspace, self._warehouse = workspace, warehouse
        self._from_map: dict[str, Match] = {}

    def find(self, asked: Sequence[Asked]) -> list[Match]:
        distinct = list(dict.fromkeys(asked))
        customers = (
            None if any(c is None for c, _ in distinct) else sorted({c or "" for c, _ in distinct})
        )
        known = _Places(
            (customer, text, Match("exact", "known", Point(lat, lon), text))
            for customer, text, lat, lon in self.given(customers).iter_rows()
        )
        found, earlier = {}, None
        for done, (customer, text) in enumerate(distinct):
            if not done % 500:
                report_progress("Addresses", done, len(distinct))
            if len(text) > MOST_CHARACTERS:
                found[customer, text] = Match(
                    "unknown", note=f"it has over {MOST_CHARACTERS} characters"
                )
                continue
            address = Address(text)
            match = self.corrected(address) or known.find(customer, address) or self._on_map(text)
            if match.quality == "unknown":
                earlier = earlier or self._earlier(customers)
                match = earlier.find(customer, address) or self._outside(
                    address, match, done, len(distinct)
                )
            if not match.point and customer:
                match = match._replace(
                    candidates=(*self._last_place(known, customer), *match.candidates)
                )
            found[customer, text] = match
        report_progress("Addresses", len(distinct), len(distinct))
        return [found[own] for own in asked]

    def corrected(self, address: Address) -> Match | None:
        by_key, by_number = self._corrections
        if not by_key:
            return None
        numbers = [house.number for house in address.parts.houses][:1]
        loose = (m for n in numbers for own, m in by_number.get(n, ()) if own.corrects(address))
        return by_key.get(address.key) or next(loose, None)

    def given(self, customers: list[str] | None) -> pl.DataFrame:
        """The addresses that came with coordinates, the latest first. They are read from the rows'
        other columns, where every release has kept them."""
        found = [
            pl.DataFrame(
                schema={"customer_id": str, "address": str, "lat": float, "lon": float, "age": int}
            )
        ]
        for layout in self._warehouse.rows("given_layouts", customers=customers):
            if headers := self.headers_among(layout["headers"], layout["kind"]):
                paths = ["/" + h.replace("~", "~0").replace("/", "~1") for h in headers.values()]
                rows = self._warehouse.frame(
                    "given_places", customers=customers, paths=paths, **layout
                )
                cells = pl.DataFrame(
                    {h: rows["cells"].list.get(at) for at, h in enumerate(headers.values())}
                )
                found.append(rows.with_columns(composed(cells, headers)).select(found[0].columns))
        rows = pl.concat(found, how="vertical_relaxed").drop_nulls("address")
        return rows.sort("age", "customer_id", "address").drop("age")

    def headers_among(self, headers: Iterable[str], kind: str) -> dict[str, str]:
        return address_headers(headers, kind, self._workspace.settings.ingest.columns)

    def _last_place(self, known: _Places, customer: str) -> list[str]:
        return [
            candidate(f"the customer's {m.matched}", m.point)
            for m in known.of(customer)[:1]
            if m.point
        ]

    def _on_map(self, text: str) -> Match:
        if not self._matcher:
            return Match("unknown", note=_NO_MAP)
        if text not in self._from_map:
            self._from_map[text] = self._matcher.match(text)
        return self._from_map[text]

    def _outside(self, address: Address, of_map: Match, done: int, total: int) -> Match:
        if not self._geocoder:
            return of_map
        report_progress("Addresses", done, total)
        if (match := self._geocoder.match(address)).point:
            return match
        note = f"{of_map.note}, and {match.note}" if self._matcher else match.note
        return match._replace(note=note, candidates=(*of_map.candidates, *match.candidates))

    def _earlier(self, customers: list[str] | None) -> _Places:
        """What another map or a geocoder found. The map in force is asked first, as it is newer."""
        rows = self._warehouse.frame("earlier_matches", customers=customers).iter_rows()
        return _Places(
            (customer, text, Match(quality, "known", Point(lat, lon), matched, note))
            for customer, text, quality, lat, lon, matched, note in rows
        )

    @cached_property
    def _corrections(self) -> tuple[dict[str, Match], dict[str, list[tuple[Address, Match]]]]:
        by_key: dict[str, Match] = {}
        by_number = defaultdict(list)
        for text, lat, lon in self._warehouse.frame("corrections").iter_rows():  # the latest first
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
        from rvrp.tasks._addresses.matcher import Matcher

        return Matcher(source)

    @cached_property
    def _geocoder(self) -> "Geocoder | None":
        if not (settings := self._workspace.settings.geocoder).service:
            return None
        require_extra("geocoder.service")
        from rvrp.tasks._addresses.geocoder import Geocoder

        return Geocoder(settings, self._workspace.private / GEOCODER_CACHE)
