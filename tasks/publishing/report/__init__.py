"""The dispatchers' report: one HTML file that needs no network."""

import shlex
from datetime import date
from pathlib import Path
from typing import Any
from urllib.parse import quote

from rvrp.geo.maps.stored import stored_map
from rvrp.sql import snapshot
from rvrp.tasks.publishing import written_files
from rvrp.tasks.publishing.open_problems import troubles
from rvrp.tasks.publishing.report.days import Directory, read_master, with_routes
from rvrp.tasks.publishing.report.page import PAGE_FOLDER, assets
from rvrp.tasks.publishing.streets import background
from rvrp.tasks.publishing.templates import templates_in
from rvrp.tasks.workspace import Summary, Workspace, write_whole

_OWN = [PAGE_FOLDER / name for name in ("trend.js", "report.js")]


def write_report(
    workspace: Workspace, out: Path | None = None, last: date | None = None, streets: bool = False
) -> Summary:
    settings, path = workspace.settings.report, out or workspace.reports / "report.html"
    directory = Directory()
    with snapshot.reading(workspace.snapshot) as warehouse:
        figures = warehouse.rows(
            "publishing/report_days.sql", last=last or date.max, days=settings.days
        )
        first = figures[0]["date"] if figures else None
        notes = warehouse.row("publishing/report_notes.sql", first=first)
        notes["troubles"] = troubles(workspace, warehouse)
        days, master = with_routes(warehouse, figures, directory), read_master(warehouse, directory)
    data = {
        "days": days,
        "master": master,
        "customers": directory.entries,
        "tiles": settings.tiles_url if streets else None,
        "streets": None if streets else _streets(workspace, days, master),
    }
    page = (
        templates_in(PAGE_FOLDER)
        .get_template("report.html")
        .render(name=workspace.root.name, data=data, **assets(_OWN), **notes)
    )
    write_whole(path, page)
    if out:
        written_files.record(
            workspace, written_files.Export("report", None, last, out, streets), [out]
        )
    summary = Summary(lines=[f"The report is in {path}"])
    if streets and "openstreetmap.org" in settings.tiles_url:
        folder = shlex.quote(str(path.absolute().parent))
        summary.warnings.append(
            "Opened as a file, the report sends no Referer, and OpenStreetMap blocks such requests "
            f"for its tiles. Serve it: python -m http.server --bind 127.0.0.1 -d {folder}, and "
            f"open http://127.0.0.1:8000/{quote(path.name)}. Or set report.tiles_url to others."
        )
    return summary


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
