"""Run sheets: a page to print for each courier and day."""

import hashlib
import re
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

from rvrp.tasks._publish.further import Row, load_in_words
from rvrp.tasks._publish.further_columns import repeats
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
        first_load = load_in_words(route["first_load"], route["load_kind"], route["first_loads"])
        page = TEMPLATES.get_template("sheet.html").render(
            route=route,
            leaves=f"{midnight + timedelta(minutes=route['start_minute']):%H:%M}",
            back=f"{midnight + timedelta(minutes=route['return_minute']):%H:%M}",
            first_load=first_load if found.further.shows_loads(route) else None,
            lines=_lines(found, route),
            notes=found.further.notes_of(route),
            carried=_carried(found, route),
            made=f"{made:%Y-%m-%d %H:%M:%S %Z}",
            is_outdated=route["date"] in found.outdated,
        )
        write_whole(folder / _file_name(route), page)
    return [folder / _file_name(route) for route in found.routes]


def _carried(found: Routes, route: Row) -> list[str]:
    """The user's columns, less one such as demand_kg where the sheet says that in its own."""
    if not found.further.shows_loads(route):
        return found.carried
    stops = found.stops_of(route)
    kinds = set(stops["load_kind"].drop_nulls()) if "load_kind" in stops else set()
    ways = [way for way in ("demand", "pickup") if way in stops and way not in found.carried]
    ours = {f"{way}_{kind}": stops[way] for way in ways for kind in kinds}
    return [name for name in found.carried if not repeats(stops[name], ours)]


def _lines(found: Routes, route: Row) -> list[tuple[str, Row]]:
    """The route's stops, reloads and break, in order, each with the name of its kind."""
    lines = [("stop", stop) for stop in found.stops_of(route).to_dicts()]
    for reload in reversed(found.further.reloads_of(route)):
        lines.insert(reload["stops_before"], ("reload", reload))
    if rests := route["break_start"]:
        starts = [
            row["service_start" if kind == "stop" else "loading_start"] for kind, row in lines
        ]
        lines.insert(sum(start < rests for start in starts), ("break", route))
    return lines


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
