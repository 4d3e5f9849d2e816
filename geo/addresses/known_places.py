"""Addresses that have had a place before."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

import polars as pl

from rvrp.geo.addresses.match import Match, Point
from rvrp.geo.addresses.same_address import Address
from rvrp.sql.warehouse import Warehouse

_AGREE_METRES = 100.0


class Places:
    """Each row is a customer, an address and its place; the latest first."""

    def __init__(self, rows: Iterable[tuple[str | None, str, Match]]) -> None:
        self._of_customer: dict[str | None, list[tuple[str, Match]]] = defaultdict(list)
        for customer, text, match in rows:
            self._of_customer[customer].append((text, match))
        self._parsed: dict[str, Address] = {}

    def find(self, customer: str | None, address: Address) -> Match | None:
        """Find the customer's place at this address.

        With no customer, all who are there must agree.
        """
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


def given_places(addresses: pl.DataFrame) -> Places:
    return Places(
        (customer, text, Match("exact", "known", Point(lat, lon), text))
        for customer, text, lat, lon in addresses.iter_rows()
    )


def found_places(warehouse: Warehouse, customers: list[str] | None) -> Places:
    """The stored places that a map or a geocoder found."""
    rows = warehouse.frame("geo/earlier_matches.sql", customers=customers).iter_rows()
    return Places(
        (customer, text, Match(quality, "known", Point(lat, lon), matched, note))
        for customer, text, quality, lat, lon, matched, note in rows
    )
