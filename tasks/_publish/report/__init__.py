"""The dispatchers' report: one HTML file that needs no network."""

from datetime import date
from pathlib import Path
from typing import Any

import jinja2
from plotly.offline import get_plotlyjs

from rvrp.sql import _snapshot
from rvrp.sql._warehouse import Warehouse
from rvrp.tasks._publish import handouts
from rvrp.tasks._workspace import Summary, Workspace, written_aside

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
        data = {
            "days": _days(warehouse, last or date.max, settings.days),
            "master": _master(warehouse, notes["couriers"] or []),
            "tiles": settings.tiles_url if streets else None,
        }
    page = TEMPLATES.get_template("report.html").render(
        name=workspace.root.name,
        data=data,
        style=(_FOLDER / "report.css").read_text(encoding="utf-8"),
        script=(_FOLDER / "report.js").read_text(encoding="utf-8"),
        plotly=get_plotlyjs(),
        **notes,
    )
    with written_aside(path) as draft:
        draft.write_text(page, encoding="utf-8")
    if out:
        handouts.record(workspace, handouts.Handout("report", None, last, out, streets), [out])
    return Summary(lines=[f"The report is in {path}"])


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
    for route in warehouse.rows("report_routes", **period):
        visits = by_route.get((route["date"], route["courier_id"]), stops.clear())
        by_date[route["date"]]["routes"].append(route | {"visits": visits.to_dict(as_series=False)})
    for request in warehouse.rows("report_unserved", **period):
        by_date[request["date"]]["left_out"].append(request)
    return list(by_date.values())


def _master(warehouse: Warehouse, couriers: list[dict[str, Any]]) -> list[dict[str, Any]]:
    stops = warehouse.frame("report_master")
    return [
        courier
        | {"visits": stops.filter(courier_id=courier["courier_id"]).to_dict(as_series=False)}
        for courier in couriers
    ]
