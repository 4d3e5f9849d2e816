"""Trips, pick-ups, pairs, named loads and further windows: read, and put into words for people."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from rvrp.sql.warehouse import Warehouse

Row = dict[str, Any]
_ByRoute = dict[tuple[date, str], list[Row]]


@dataclass(frozen=True, eq=False)
class TripsAndLoads:
    """A period's stops and reloads by date and courier, if any stop uses these rules."""

    stops: _ByRoute
    reloads: _ByRoute

    def notes_of(self, route: Row) -> dict[str, list[str]]:
        """By heading, a text for each of the route's stops. Headings with no text are left out."""
        stops = self.stops.get(_key(route), [])
        notes = {
            "Or": [windows_in_words(stop) for stop in stops],
            "Pair": [_pair(stop, stops) for stop in stops],
        }
        if self.shows_loads(route):
            kind = route["load_kind"]
            notes["Deliver"] = [_estimate(s, "demand", kind) or _delivered(s, stops) for s in stops]
            notes["Collect"] = [_estimate(s, "pickup", kind) or _collected(s) for s in stops]
            notes["On board"] = [_on_board(s, kind, self.has_estimates(route)) for s in stops]
        return {heading: texts for heading, texts in notes.items() if any(texts)}

    def reloads_of(self, route: Row) -> list[Row]:
        """A route's reloads, each with the number of `stops_before` it and its `load` in words."""
        trips = [stop["trip"] for stop in self.stops.get(_key(route), [])]
        return [
            reload
            | {
                "stops_before": trips.index(reload["trip"]),
                "load": _on_board(reload, route["load_kind"], self.has_estimates(route)),
            }
            for reload in self.reloads.get(_key(route), [])
        ]

    def has_estimates(self, route: Row) -> bool:
        return any(stop["estimated_demand"] is not None for stop in self.stops.get(_key(route), []))

    def shows_loads(self, route: Row) -> bool:
        """Whether a route needs its loads shown by stop, and not only as a sum."""
        return (
            self.has_estimates(route)
            or any(
                stop["trip"] > 1 or _collected(stop) or any((stop["demands"] or {}).values())
                for stop in self.stops.get(_key(route), [])
            )
            or any((route["peak_loads"] or {}).values())
        )


def read_trips_and_loads(warehouse: Warehouse, period: Mapping[str, date | None]) -> TripsAndLoads:
    def by_route(query: str) -> _ByRoute:
        found = defaultdict(list)
        for row in warehouse.rows(query, **period):
            found[_key(row)].append(row)
        return dict(found)

    return TripsAndLoads(
        by_route("publishing/trips_and_loads.sql"), by_route("publishing/report_reloads.sql")
    )


def load_in_words(
    main: float | None, kind: str | None, named: Mapping[str, float] | None, is_rough: bool = False
) -> str:
    """Word a load, as in 120 kg + 2 pallets. A rough one is marked, and has three digits."""
    amounts = [(kind or "", main), *sorted((named or {}).items())]
    return " + ".join(
        (f"~{float(f'{amount:.3g}'):.10g} {name}" if is_rough else f"{amount:.10g} {name}").strip()
        for name, amount in amounts
        if amount
    )


def windows_in_words(stop: Row) -> str:
    """Word the windows after the first, as a file of requests would have them."""

    def words(earliest: object, latest: object) -> str:
        if earliest is None or latest is None:
            return f"before {latest!s:.5}" if earliest is None else f"after {earliest!s:.5}"
        return f"{earliest!s:.5}-{latest!s:.5}"

    return ", ".join(words(**window) for window in stop["further_windows"] or ())


def _key(row: Row) -> tuple[date, str]:
    return row["date"], row["courier_id"]


def _on_board(call: Row, kind: str | None, is_rough: bool) -> str:
    return load_in_words(call["load_after"], kind, call["loads_after"], is_rough)


def _estimate(stop: Row, way: str, kind: str | None) -> str:
    return load_in_words(stop[f"estimated_{way}"], kind, stop[f"estimated_{way}s"], is_rough=True)


def _collected(stop: Row) -> str:
    return load_in_words(stop["pickup"], stop["load_kind"], stop["pickups"])


def _other_half(stop: Row, stops: list[Row]) -> Row | None:
    halves = (other for other in stops if other["pair"] == stop["pair"] and other is not stop)
    return next(halves, None) if stop["pair"] else None


def _pair(stop: Row, stops: list[Row]) -> str:
    if (other := _other_half(stop, stops)) is None:
        return stop["pair"] or ""
    way = "to" if other["sequence"] > stop["sequence"] else "from"
    return f"{stop['pair']}, {way} stop {other['sequence']}"


def _delivered(stop: Row, stops: list[Row]) -> str:
    """What a stop gets. The second of a pair gets the first's pick-up, unless it has a demand."""
    goods = _by_kind(stop["demand"], stop["load_kind"], stop["demands"])
    if (first := _other_half(stop, stops)) and first["sequence"] < stop["sequence"]:
        brought = _by_kind(first["pickup"], first["load_kind"], first["pickups"])
        if not (first["load_kind"] and stop["load_kind"]) and stop["demand"]:
            brought.pop(first["load_kind"] or "", None)  # a main kind with no name is the other's
        goods = brought | goods
    kind = stop["load_kind"] or ""
    return load_in_words(goods.pop(kind, None), kind, goods)


def _by_kind(
    main: float | None, kind: str | None, named: Mapping[str, float] | None
) -> dict[str, float]:
    return {name: amount for name, amount in {kind or "": main, **(named or {})}.items() if amount}
