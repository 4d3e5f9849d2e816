"""Run sheets: a page for each courier and day, to print or to read on a phone."""

import hashlib
import re
from collections.abc import Sequence
from datetime import date, datetime
from pathlib import Path
from typing import Any

from rvrp.tasks.publishing.routes import Routes, read_routes
from rvrp.tasks.publishing.sheet_columns import choose_columns
from rvrp.tasks.publishing.sheet_contents import Sheet, sheets_of
from rvrp.tasks.publishing.templates import templates_in
from rvrp.tasks.workspace import Summary, Workspace, counted, some_of, write_whole

_TEMPLATES = templates_in(Path(__file__).parent)


def renew_sheets(workspace: Workspace, first: date, last: date) -> Summary:
    """For a run that holds the workspace, and has yet to publish."""
    with workspace.transaction() as warehouse:
        found = read_routes(warehouse, first, last)
    folder = workspace.reports / "sheets"
    summary = remove_obsolete(found, folder)
    files, of_columns = write_sheets(workspace, found, folder)
    if files:
        summary.lines.append(f"Wrote {counted(len(files), 'run sheet')} to {folder}")
        summary.add(of_columns)
    return summary


def write_sheets(workspace: Workspace, found: Routes, folder: Path) -> tuple[list[Path], Summary]:
    """Idle couriers get a sheet too, which replaces any from an earlier schedule of the day.
    With the files comes what to say of the user's columns."""
    shown, said = choose_columns(found, workspace.settings)
    for sheet in sheets_of(found, shown, workspace.settings):
        write_whole(folder / _file_name(sheet.route), _page(workspace, [sheet]))
    return [folder / _file_name(route) for route in found.routes], said


def in_one_page(workspace: Workspace, found: Routes) -> str:
    """The sheet of each of `found.routes`, each beginning a printed page. It has no script. What
    `export` would say of the columns stands above them, on the screen only."""
    shown, said = choose_columns(found, workspace.settings)
    sheets = list(sheets_of(found, shown, workspace.settings))
    return _page(workspace, sheets, said.lines + said.warnings)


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
