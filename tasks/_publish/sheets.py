"""Run sheets: a page for each courier and day, to print or to read on a phone."""

import hashlib
import re
from collections.abc import Sequence
from datetime import date, datetime
from pathlib import Path
from typing import Any

import jinja2

from rvrp.tasks._publish.routes import Routes, read_routes
from rvrp.tasks._publish.sheet_columns import choose_columns
from rvrp.tasks._publish.sheet_contents import Sheet, sheets_of
from rvrp.tasks._workspace import Summary, Workspace, counted, some_of, write_whole

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def renew_sheets(workspace: Workspace, first: date, last: date) -> Summary:
    """For a run that holds the workspace, and has yet to publish."""
    with workspace.transaction() as warehouse:
        found = read_routes(warehouse, first, last)
    folder = workspace.reports / "sheets"
    summary = remove_obsolete(found, folder)
    if files := write_sheets(workspace, found, folder):
        summary.lines.append(f"Wrote {counted(len(files), 'run sheet')} to {folder}")
        summary.add(on_columns(workspace, found))
    return summary


def write_sheets(workspace: Workspace, found: Routes, folder: Path) -> list[Path]:
    """Idle couriers get a sheet too, which replaces any from an earlier schedule of the day."""
    for sheet in sheets_of(found, workspace.settings):
        write_whole(folder / _file_name(sheet.route), _page(workspace, [sheet]))
    return [folder / _file_name(route) for route in found.routes]


def in_one_page(workspace: Workspace, found: Routes) -> str:
    """The sheet of each of `found.routes`, each beginning a printed page. It has no script. What
    `export` would say of the columns stands above them, on the screen only."""
    said = on_columns(workspace, found)
    return _page(workspace, list(sheets_of(found, workspace.settings)), said.lines + said.warnings)


def on_columns(workspace: Workspace, found: Routes) -> Summary:
    """Which of the user's columns the sheets leave out unasked, and which they cannot find."""
    return choose_columns(found, workspace.settings).summary


def _page(workspace: Workspace, sheets: list[Sheet], notes: Sequence[str] = ()) -> str:
    made = f"{datetime.now(workspace.settings.zone):%Y-%m-%d %H:%M:%S %Z}"
    return _TEMPLATES.get_template("sheet.html").render(sheets=sheets, notes=notes, made=made)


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
