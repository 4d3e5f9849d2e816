"""What a run sheet says, in the words that its template lays out."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from rvrp.tasks.ingestion.reading.words import CONTACT
from rvrp.tasks.publishing.export_columns import repeats
from rvrp.tasks.publishing.links import navigation_link, with_call_links
from rvrp.tasks.publishing.routes import Routes
from rvrp.tasks.publishing.sheet_columns import own_cells
from rvrp.tasks.publishing.trips_and_loads import Row, load_in_words

_LOADS = ("Deliver", "Collect", "On board")
_ESTIMATES = {"service time": "is_service_estimated", "load": "is_load_estimated"}


@dataclass(frozen=True)
class Sheet:
    route: Row
    leaves: datetime
    ends: datetime
    end_link: str | None
    first_load: str
    load_headings: list[str]
    has_windows: bool
    has_order_numbers: bool
    estimates: list[str]  # what is estimated
    lines: list[tuple[str, Row]]  # stops, reloads and the break, each with the name of its kind
    is_outdated: bool


def sheets_of(found: Routes, shown: list[str]) -> Iterator[Sheet]:
    """The content of each route's sheet. `shown` are the headers of the user's columns."""
    for route in found.routes:
        yield _sheet(found, route, shown)


def window_of(stop: Row) -> str:
    earliest, latest = stop["earliest"], stop["latest"]
    if earliest and latest:
        return f"{earliest}-{latest}"
    return f"from {earliest}" if earliest else f"by {latest}" if latest else ""


def _sheet(found: Routes, route: Row, shown: list[str]) -> Sheet:
    stops = found.details_of(route)
    kinds = {stop["load_kind"] for stop in stops} - {None}
    if len(kinds) == 1 and not route["load_kind"]:
        route = route | {"load_kind": min(kinds)}
    notes, others = found.trips_and_loads.notes_of(route), _unrepeated(found, route, stops, shown)
    first_load, loads = _loads(found, route, stops, notes)
    for at, stop in enumerate(stops):
        stop |= _customer(stop, others)
        windows = (window_of(stop), notes["Or"][at] if "Or" in notes else "")
        stop["windows"] = [window for text in windows if text for window in text.split(", ")]
        stop["loads"] = {heading: texts[at] for heading, texts in loads.items()}
        if "Pair" in notes and notes["Pair"][at]:
            stop["others"].insert(0, ("Pair", notes["Pair"][at]))
    midnight = datetime.combine(route["date"], time())
    has_other_end = stops and route["returns"] and route["ends_elsewhere"]
    return Sheet(
        route,
        midnight + timedelta(minutes=route["start_minute"]),
        midnight + timedelta(minutes=route["return_minute"]),
        navigation_link(route["end_lat"], route["end_lon"]) if has_other_end else None,
        first_load,
        list(loads),
        any(stop["windows"] for stop in stops),
        any(stop["order_number"] for stop in stops),
        [what for what, column in _ESTIMATES.items() if any(stop[column] for stop in stops)],
        _lines(route, stops, found.trips_and_loads.reloads_of(route)),
        route["date"] in found.outdated,
    )


def _loads(
    found: Routes, route: Row, stops: list[Row], notes: dict[str, list[str]]
) -> tuple[str, dict[str, list[str]]]:
    """What to load before leaving, and by heading a text for each stop."""
    if found.trips_and_loads.shows_loads(route):
        is_rough = found.trips_and_loads.has_estimates(route)
        first = load_in_words(
            route["first_load"], route["load_kind"], route["first_loads"], is_rough
        )
        return first, {heading: notes[heading] for heading in _LOADS if heading in notes}
    totals: dict[str, float] = defaultdict(float)
    quantities = []
    for stop in stops:
        kind = stop["load_kind"] or route["load_kind"] or ""
        totals[kind] += stop["demand"] or 0
        quantities.append(load_in_words(stop["demand"], kind, None))
    return load_in_words(None, None, totals), {"Quantity": quantities} if any(quantities) else {}


def _customer(stop: Row, others: list[str]) -> Row:
    name, address, phone = (stop[own] or "" for own in CONTACT)
    cells, customer = own_cells(stop), stop["customer_id"]
    number = "" if stop["is_named_by_place"] or customer == stop["order_number"] else customer
    return {
        "name": name or customer,
        "number": number if name not in ("", customer) else "",
        "address": address if address != (name or customer) else "",
        "phone": with_call_links(phone),
        "link": navigation_link(stop["lat"], stop["lon"], address),
        "others": [(h, cells[h]) for h in others if h in cells],
    }


def _unrepeated(found: Routes, route: Row, stops: list[Row], headers: list[str]) -> list[str]:
    """Leave out a user's column such as demand_kg, if the sheet already has that figure."""
    table = found.stops_of(route)
    ways = [
        way for way in ("demand", "pickup") if way in table and way not in found.carried.values()
    ]
    ours = {f"{way}_{stop['load_kind']}": table[way] for way in ways for stop in stops}
    return [header for header in headers if not repeats(table[found.carried[header]], ours)]


def _lines(route: Row, stops: list[Row], reloads: list[Row]) -> list[tuple[str, Row]]:
    lines = [("stop", stop) for stop in stops]
    for reload in reversed(reloads):
        lines.insert(reload["stops_before"], ("reload", reload))
    if rests := route["break_start"]:
        starts = [
            row["service_start" if kind == "stop" else "loading_start"] for kind, row in lines
        ]
        lines.insert(sum(start < rests for start in starts), ("break", route))
    return lines
