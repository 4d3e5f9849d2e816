"""The dispatchers' report: one HTML file that needs no network."""

import shlex
from datetime import date
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2
from plotly.offline import get_plotlyjs

from rvrp.sql import _snapshot
from rvrp.sql._warehouse import Warehouse
from rvrp.tasks._map import stored_map
from rvrp.tasks._publish import handouts
from rvrp.tasks._publish.further import Further, load_in_words, read_further
from rvrp.tasks._publish.streets import background, read_legs
from rvrp.tasks._publish.troubles import troubles
from rvrp.tasks._workspace import Summary, Workspace, write_whole

_FOLDER = Path(__file__).parent
TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(_FOLDER),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
TEMPLATES.policies["json.dumps_kwargs"] = {"default": str, "separators": (",", ":")}


def write_report(
    workspace: Workspace, out: Path | None = None, last: date | None = None, streets: bool = False
) -> Summary:
    settings, path = workspace.settings.report, out or workspace.reports / "report.html"
    with _snapshot.reading(workspace.snapshot) as warehouse:
        notes = warehouse.row("report_notes")
        notes["troubles"] = troubles(workspace, warehouse)
        days, master = _days(warehouse, last or date.max, settings.days), _master(warehouse)
    data = {
        "days": days,
        "master": master,
        "tiles": settings.tiles_url if streets else None,
        "streets": None if streets else _streets(workspace, days, master),
    }
    page = TEMPLATES.get_template("report.html").render(
        name=workspace.root.name,
        data=data,
        style=(_FOLDER / "report.css").read_text(encoding="utf-8"),
        script=(_FOLDER / "report.js").read_text(encoding="utf-8"),
        plotly=get_plotlyjs(),
        **notes,
    )
    write_whole(path, page)
    if out:
        handouts.record(workspace, handouts.Handout("report", None, last, out, streets), [out])
    summary = Summary(lines=[f"The report is in {path}"])
    if streets and "openstreetmap.org" in settings.tiles_url:
        folder = shlex.quote(str(path.absolute().parent))
        summary.warnings.append(
            "Opened as a file, the report sends no Referer, and OpenStreetMap blocks such requests "
            f"for its tiles. Serve it: python -m http.server --bind 127.0.0.1 -d {folder}, and "
            f"open http://127.0.0.1:8000/{quote(path.name)}. Or set report.tiles_url to others."
        )
    return summary


def _days(warehouse: Warehouse, last: date, count: int) -> list[dict[str, Any]]:
    days = warehouse.rows("report_days", last=last, days=count)
    if not days:
        return []
    period = {"first": days[0]["date"], "last": days[-1]["date"]}
    stops = warehouse.frame("report_stops", **period)
    by_route = stops.partition_by("date", "courier_id", as_dict=True, include_key=False)
    by_date: dict[date, dict[str, Any]] = {
        day["date"]: day | {"routes": [], "left_out": []} for day in days
    }
    further, legs = read_further(warehouse, period), read_legs(warehouse, period)
    for route in warehouse.rows("report_routes", **period):
        visits = by_route.get((route["date"], route["courier_id"]), stops.clear())
        shown = {"visits": visits.to_dict(as_series=False), "legs": legs.packed(route)}
        shown |= _further(further, route)
        by_date[route["date"]]["routes"].append(route | shown)
    for request in warehouse.rows("report_unserved", **period):
        by_date[request["date"]]["left_out"].append(request)
    return list(by_date.values())


def _streets(
    workspace: Workspace, days: list[dict[str, Any]], master: list[dict[str, Any]]
) -> dict[str, Any] | None:
    if not (source := stored_map(workspace)):
        return None
    routes = [*master, *(route for day in days for route in day["routes"])]
    lats, lons = (
        [
            x
            for route in routes
            for x in (route[f"depot_{name}"], *route["visits"][name])
            if x is not None
        ]
        for name in ("lat", "lon")
    )
    return background(source, lats, lons) if lats and lons else None


def _further(further: Further, route: dict[str, Any]) -> dict[str, Any]:
    peak = load_in_words(route["peak_load"], route["load_kind"], route["peak_loads"])
    return {
        "notes": list(further.notes_of(route).items()),
        "reloads": further.reloads_of(route),
        "peak": peak if further.shows_loads(route) else None,
    }


def _master(warehouse: Warehouse) -> list[dict[str, Any]]:
    stops = warehouse.frame("report_master")
    return [
        courier
        | {"visits": stops.filter(courier_id=courier["courier_id"]).to_dict(as_series=False)}
        for courier in warehouse.rows("report_couriers")
    ]
