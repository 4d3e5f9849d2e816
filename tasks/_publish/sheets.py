"""Run sheets: a page to print for each courier and day."""

import hashlib
import re
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

from rvrp.tasks._publish.report import TEMPLATES
from rvrp.tasks._publish.routes import Routes, read_routes
from rvrp.tasks._workspace import Summary, Workspace, counted, some_of, write_whole


def renew_sheets(workspace: Workspace, first: date, last: date) -> Summary:
    """For a run that holds the workspace, and has yet to publish."""
    with workspace.transaction() as warehouse:
        found = read_routes(warehouse, first, last)
    folder = workspace.reports / "sheets"
    summary = remove_obsolete(found, folder)
    if files := write_sheets(workspace, found, folder):
        summary.lines.append(f"Wrote {counted(len(files), 'run sheet')} to {folder}")
    return summary


def write_sheets(workspace: Workspace, found: Routes, folder: Path) -> list[Path]:
    """Idle couriers get a sheet too, which replaces any from an earlier schedule of the day."""
    made = datetime.now(workspace.settings.zone)
    for route in found.routes:
        midnight = datetime.combine(route["date"], time())
        stops, rests = found.stops_of(route), route["break_start"]
        page = TEMPLATES.get_template("sheet.html").render(
            route=route,
            leaves=f"{midnight + timedelta(minutes=route['start_minute']):%H:%M}",
            back=f"{midnight + timedelta(minutes=route['return_minute']):%H:%M}",
            stops=stops.to_dicts(),
            stops_before_break=rests and (stops["service_start"] < rests).sum(),
            carried=found.carried,
            made=f"{made:%Y-%m-%d %H:%M:%S %Z}",
            is_outdated=route["date"] in found.outdated,
        )
        write_whole(folder / _file_name(route), page)
    return [folder / _file_name(route) for route in found.routes]


def remove_obsolete(found: Routes, folder: Path) -> Summary:
    """Only names that rvrp gives to these days' sheets, so a user's own files are safe."""
    names = set(map(_file_name, found.ever_routed)) - set(map(_file_name, found.routes))
    if not (obsolete := sorted(name for name in names if (folder / name).is_file())):
        return Summary()
    for name in obsolete:
        (folder / name).unlink(missing_ok=True)
    sheets = counted(len(obsolete), "obsolete sheet")
    return Summary(lines=[f"Removed {sheets}: {some_of(obsolete, 10)}."])


def _file_name(route: dict[str, Any]) -> str:
    """A name that had to be changed gets a hash, so that two couriers never share a file."""
    courier = route["courier_id"]
    safe = re.sub(r"[^\w-]+", "_", courier)[:40]
    mark = "" if safe == courier else f"-{hashlib.sha256(courier.encode()).hexdigest()[:8]}"
    return f"{route['date']}-{safe}{mark}.html"
