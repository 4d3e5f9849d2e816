"""Routes as GPX 1.1, for navigation devices and apps. Elements come in the schema's order."""

import re
from datetime import UTC, datetime
from typing import BinaryIO, NamedTuple
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

from rvrp.tasks.publishing.routes import Routes
from rvrp.tasks.publishing.sheet_contents import window_of
from rvrp.tasks.publishing.streets import ODBL_URL
from rvrp.tasks.publishing.trips_and_loads import Row
from rvrp.tasks.workspace import Settings, counted, some_of

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class _Call(NamedTuple):
    lat: float | None
    lon: float | None
    name: str
    time: datetime | None = None  # local
    description: str = ""


def write_gpx(found: Routes, settings: Settings, file: BinaryIO) -> list[str]:
    """Write the file, and return warnings of what it could not hold."""
    gpx = Element("gpx", version="1.1", creator="rvrp", xmlns="http://www.topografix.com/GPX/1/1")
    routes = {f"{r['courier_id']}, {r['date']}": r for r in found.routes if r["stops"]}
    if found.legs.by_route:
        metadata = _add(gpx, "metadata", desc=found.legs.attribution)
        if found.legs.is_openstreetmap:
            _add(metadata, "copyright", license=ODBL_URL).set(
                "author", "OpenStreetMap contributors"
            )
    for name, route in routes.items():
        points = _add(gpx, "rte", name=name)
        for call in _calls(found, route):
            when = call.time and call.time.replace(tzinfo=settings.zone).astimezone(UTC)
            time = f"{when:%Y-%m-%dT%H:%M:%SZ}" if when else ""
            texts = {"time": time, "name": call.name, "desc": call.description}
            _add_point(points, "rtept", call.lat, call.lon, **texts)
    for name, route in routes.items():
        if found.legs.of(route) is not None:
            segment = _add(_add(gpx, "trk", name=name), "trkseg")
            for lon, lat in found.path_of(route):
                _add_point(segment, "trkpt", lat, lon)
    warnings = [*_on_unplaced(found), *_make_writable(gpx)]
    indent(gpx, " ")
    ElementTree(gpx).write(file, "utf-8", xml_declaration=True)
    return warnings


def _calls(found: Routes, route: Row) -> list[_Call]:
    stops, depot = found.details_of(route), (route["depot_lat"], route["depot_lon"])
    calls = []
    for stop in stops:
        when = f"At {stop['service_start']:%H:%M}"
        when += f", window {window}" if (window := window_of(stop)) else ""
        order = stop["order_number"] and f"Request {stop['order_number']}"
        facts = (when, stop["address"], stop["phone"], order)
        name = f"{stop['sequence']}. {stop['name'] or stop['customer_id']}"
        description = "\n".join(filter(None, facts))
        calls.append(_Call(stop["lat"], stop["lon"], name, stop["service_start"], description))
    for reload in reversed(found.trips_and_loads.reloads_of(route)):
        name = f"Reload for trip {reload['trip']}"
        calls.insert(reload["stops_before"], _Call(*depot, name, reload["arrival"], reload["load"]))
    end = _Call(route["end_lat"], route["end_lon"], "End" if route["ends_elsewhere"] else "Depot")
    if route["returns"]:
        calls.append(end)
    return [_Call(*depot, "Depot"), *calls]


def _add(parent: Element, tag: str, **texts: str) -> Element:
    element = SubElement(parent, tag)
    for name, text in texts.items():
        if text:
            SubElement(element, name).text = text
    return element


def _add_point(
    parent: Element, tag: str, lat: float | None, lon: float | None, **texts: str
) -> None:
    if lat is not None and lon is not None:
        lon = -180 if round(lon, 6) == 180 else lon  # the schema's longitudes end before 180
        _add(parent, tag, **texts).attrib = {"lat": f"{lat:.6f}", "lon": f"{lon:.6f}"}


def _on_unplaced(found: Routes) -> list[str]:
    names = found.stops.filter(found.stops["lat"].is_null())["request_id"].to_list()
    stops = counted(len(names), "stop")
    return [f"Left out for want of coordinates: {stops} ({some_of(names)})."] if names else []


def _make_writable(gpx: Element) -> list[str]:
    replaced = 0
    for element in gpx.iter():
        if element.text:
            element.text, count = _NOT_IN_XML.subn(" ", element.text)
            replaced += count
    characters = counted(replaced, "control character")
    return [f"Replaced {characters} with a space, since GPX cannot hold any."] if replaced else []
