"""Loading a file of orders from the page, and loading one again.

An upload goes straight to inbox/archive/, where no night loads it and `rvrp forget` looks.
"""

import re
from contextlib import suppress
from datetime import date
from itertools import count
from pathlib import Path, PureWindowsPath

from starlette.responses import Response

from rvrp import InputError, MissingError, tasks
from rvrp.board import forms
from rvrp.board.edit_sessions import require_seen
from rvrp.board.responses import account
from rvrp.board.state import Board
from rvrp.errors import naming
from rvrp.sql import snapshot
from rvrp.tasks.dispatching.locate import loaded_file
from rvrp.tasks.ingestion.file_kind import LISTS, recognise
from rvrp.tasks.ingestion.reading.table import read_tables
from rvrp.tasks.workspace import BusyError, StaleError, Summary, Workspace

_MOST_LETTERS = 50  # of up to four bytes each, and a name has room for 255


def upload(board: Board, form: forms.Upload, content: bytes) -> Response:
    workspace = board.workspace(form.revision)
    name = _safe(form.name)
    path = _stored(workspace.inbox / "archive" / str(form.day), name, content)
    try:
        summary = _load(workspace, path, form)
    except (InputError, MissingError, StaleError, BusyError) as error:
        path.unlink()  # the user has the file, and nothing refers to this copy
        error.args = (str(error).replace(str(path), name),)
        raise
    _shorten(summary, path, name)
    with snapshot.reading(workspace.snapshot) as warehouse:
        dates = warehouse.frame(
            "select distinct date from requests where run_id = $run_id order by date",
            run_id=summary.run_id,
        )["date"].to_list()
    summary.lines.append(f"A copy is kept as {path}")
    return account(summary, dates=dates)


def _load(workspace: Workspace, path: Path, form: forms.Upload) -> Summary:
    with snapshot.reading(workspace.snapshot) as warehouse:
        couriers = set(warehouse.frame("from internal.fleet")["courier_id"])
    kind = recognise(read_tables(path, workspace.settings.ingest), workspace, couriers)
    if kind in LISTS:
        raise InputError(
            f"{path} looks like a list of {kind}, so nothing was loaded. To load it as that: "
            f"rvrp ingest --{kind} FILE. If it holds orders: rvrp ingest FILE"
        )
    day = None if kind == "dated" else form.day
    summary = tasks.ingest(workspace, path, date=day, replace=form.replace)
    if kind == "undated":
        summary.lines.append(f"It has no dates, so its orders are for the day shown, {day}.")
    return summary


def _shorten(summary: Summary, path: Path, name: str) -> None:
    """Replace a path in a message by the file's name, unless it is part of a command to run."""
    for texts in (summary.lines, summary.warnings):
        texts[:] = [name + t[len(str(path)) :] if t.startswith(str(path)) else t for t in texts]


def _safe(name: str) -> str:
    last = PureWindowsPath(name).name  # which splits at both kinds of slash
    return re.sub(r"[^\w .()-]", "_", last)[-_MOST_LETTERS:].strip(". ") or "orders"


def _stored(folder: Path, name: str, content: bytes) -> Path:
    """Store an upload under a name that no other file has, even if two come at once."""
    folder.mkdir(parents=True, exist_ok=True)
    for number in count(1):
        path = folder / (f"{number}-{name}" if number > 1 else name)
        with suppress(FileExistsError):
            path.touch(exist_ok=False)
            break
    try:
        with naming(path):
            path.write_bytes(content)
    except OSError:
        path.unlink()
        raise
    return path


def load_again(board: Board, form: forms.OfLoad) -> Response:
    workspace = board.workspace(form.revision)
    require_seen(workspace, board.revision())
    with snapshot.reading(workspace.snapshot) as warehouse:
        loads = warehouse.frame("board/files_to_load_again.sql", date=form.day).filter(
            load_id=form.load_id
        )
    if loads.is_empty():
        raise InputError(f"Load {form.load_id} has no row that waits. Reload the page.")
    load = loads.row(0, named=True)
    if not (path := loaded_file(workspace, load)):
        raise MissingError(f"{load['file']} is gone or has changed. Drop it on the page again.")
    day = load["date"] and date.fromisoformat(load["date"])
    summary = tasks.ingest(workspace, path, date=day)
    _shorten(summary, path, path.name)
    return account(summary)
