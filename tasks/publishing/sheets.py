"""Run sheets: a page for each courier and day, to print or to read on a phone."""

import hashlib
import re
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from typing import Any

from rvrp.tasks.publishing import written_files
from rvrp.tasks.publishing.notices import renew_notices
from rvrp.tasks.publishing.routes import Routes, read_routes
from rvrp.tasks.publishing.sheet_columns import choose_columns
from rvrp.tasks.publishing.sheet_contents import Sheet, sheets_of
from rvrp.tasks.publishing.templates import templates_in
from rvrp.tasks.workspace import Summary, Workspace, alarm, counted, days_from, some_of, write_whole

_TEMPLATES = templates_in(Path(__file__).parent)


def renew_sheets(workspace: Workspace, first: date, last: date) -> Summary:
    """Write these days' sheets and notices to reports/, and renew the sheets that lie elsewhere."""
    folder = (workspace.reports / "sheets").resolve()
    summary = _renew(workspace, first, last, folder)
    summary.add(renew_written_sheets(workspace, days_from(first, last), but=folder))
    summary.add(renew_notices(workspace, days_from(first, last), anew=True))
    return summary


def renew_written_sheets(
    workspace: Workspace, days: Iterable[date], but: Path | None = None
) -> Summary:
    """Write the sheets of these days again, wherever they already lie."""
    summary = Summary()
    for day in sorted(days):
        for folder in sorted(written_files.folders_with_sheets(workspace, day).difference([but])):
            try:
                summary.add(_renew(workspace, day, day, folder))
            except OSError as error:
                remedy = f"Run: rvrp export {day} --out {shlex.quote(str(folder))}"
                summary.add(alarm(f"The run sheets of {day} are old: {error}. {remedy}"))
    summary.lines = list(dict.fromkeys(summary.lines))
    return summary


def _renew(workspace: Workspace, first: date, last: date, folder: Path) -> Summary:
    """Write sheets from the working database, since the run has yet to publish."""
    with workspace.transaction() as warehouse:
        found = read_routes(warehouse, first, last)
    summary = remove_obsolete(found, folder)
    files, of_columns = write_sheets(workspace, found, folder)
    if files:
        day = found.routes[-1]["date"]
        summary.lines.append(f"Wrote {counted(len(files), 'run sheet')} of {day} to {folder}")
        summary.add(of_columns)
        if folder != (workspace.reports / "sheets").resolve():
            exported = written_files.Export("sheets", first, last, folder)
            written_files.record(workspace, exported, files)
    return summary


def write_sheets(workspace: Workspace, found: Routes, folder: Path) -> tuple[list[Path], Summary]:
    """Write a sheet for each courier, and return the files and notes on the user's columns.

    Idle couriers get one too, which replaces any from an earlier schedule of the day.
    """
    shown, said = choose_columns(found, workspace.settings)
    for sheet in sheets_of(found, shown):
        write_whole(folder / _file_name(sheet.route, found), _page(workspace, [sheet]))
    return [folder / _file_name(route, found) for route in found.routes], said


def in_one_page(workspace: Workspace, found: Routes) -> str:
    """The sheet of each of `found.routes`, each beginning a printed page. It has no script. What
    `export` would say of the columns stands above them, on the screen only."""
    shown, said = choose_columns(found, workspace.settings)
    sheets = list(sheets_of(found, shown))
    return _page(workspace, sheets, said.lines + said.warnings)


def _page(workspace: Workspace, sheets: list[Sheet], notes: Sequence[str] = ()) -> str:
    made = f"{datetime.now(workspace.settings.zone):%Y-%m-%d %H:%M:%S %Z}"
    return _TEMPLATES.get_template("sheet.html").render(sheets=sheets, notes=notes, made=made)


def remove_obsolete(found: Routes, folder: Path) -> Summary:
    """Delete these days' other sheets. Only names that rvrp gives are touched."""
    alone = replace(found, ever_routed=[])  # a courier's sheet may be older than a namesake
    names = {_file_name(route, among) for route in found.ever_routed for among in (found, alone)}
    names -= {_file_name(route, found) for route in found.routes}
    if not (obsolete := sorted(name for name in names if (folder / name).is_file())):
        return Summary()
    for name in obsolete:
        (folder / name).unlink(missing_ok=True)
    sheets = counted(len(obsolete), "obsolete sheet")
    return Summary(lines=[f"Removed {sheets}: {some_of(obsolete, 10)}."])


def _file_name(route: dict[str, Any], found: Routes) -> str:
    others = {r["courier_id"] for r in found.ever_routed if r["date"] == route["date"]}
    return f"{route['date']}-{name_in_files(route['courier_id'], others)}.html"


def name_in_files(courier: str, among: set[str]) -> str:
    """A courier's name as part of a file's.

    A hash keeps couriers apart where a name had to be changed, or differs from another only in
    case: Windows and macOS take AB and ab for one file.
    """
    safe = re.sub(r"[^\w-]+", "_", courier)[:40]
    is_plain = safe == courier and courier.casefold() not in map(str.casefold, among - {courier})
    return safe if is_plain else f"{safe}-{hashlib.sha256(courier.encode()).hexdigest()[:8]}"
