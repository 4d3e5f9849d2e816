"""Loading the files that wait in inbox/."""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime
from itertools import count
from pathlib import Path

import psutil

from rvrp import InputError
from rvrp.tasks.ingestion.file_kind import LISTS, FileKind, recognise
from rvrp.tasks.ingestion.load_files import Source, load_files
from rvrp.tasks.ingestion.reading.table import read_tables
from rvrp.tasks.workspace import Summary, Workspace, alarm, write_whole

_UNFINISHED = (".tmp", ".part", ".partial", ".filepart", ".crdownload")


def waiting_files(workspace: Workspace) -> list[Path]:
    """Oldest first, so that a correction comes after what it corrects."""
    files = [
        path
        for path in workspace.inbox.iterdir()
        if path.is_file()
        and not path.name.startswith((".", "~"))
        and path.suffix.lower() not in _UNFINISHED
    ]
    return sorted(files, key=lambda path: (_state(path), path.name))


@dataclass(frozen=True)
class Waiting:
    path: Path
    kind: FileKind
    came: datetime
    source: Source  # as it was read, unless that failed


def settled_files(workspace: Workspace) -> tuple[list[Waiting], Summary]:
    """The files that are finished, and word of the others."""
    states = {path: _state(path) for path in waiting_files(workspace)}
    settle = workspace.settings.nightly.settle_seconds
    newest = max((modified for modified, _ in states.values()), default=0.0)
    time.sleep(min(settle, max(0.0, newest + settle - time.time())))
    being_written = open_for_writing()
    with workspace.transaction() as warehouse:
        couriers = set(warehouse.frame("from internal.fleet")["courier_id"])
    files, summary = [], Summary()
    for path, state in states.items():
        if _state(path) != state or os.path.realpath(path) in being_written:
            summary.add(alarm(f"{path} is still being written, and waits for the next run."))
        else:
            came = datetime.fromtimestamp(state[0], UTC)
            try:
                tables = read_tables(path, workspace.settings.ingest)
                files.append(Waiting(path, recognise(tables, workspace, couriers), came, tables))
            except InputError:  # loading it will say why
                files.append(Waiting(path, "dated", came, path))
    return files, summary


def load_waiting(
    workspace: Workspace,
    run_id: int,
    file: Waiting,
    day: date,
    doubt: str | None,
    note: Callable[[Summary], None],
) -> None:
    """With a `doubt` about the day, a file is loaded only if its rows give their own.

    It is moved after it is stored and `note` has heard of it. After a crash in between, loading it
    again changes nothing.
    """
    path, sources = file.path, {str(file.kind if file.kind in LISTS else "requests"): [file.source]}
    whole, given = workspace.settings.nightly.replace, None if doubt else day
    try:
        note(load_files(workspace, run_id, sources, given, whole, unattended=True))
    except InputError as error:
        aside = _free_name(workspace.inbox / "refused", path)
        reason = f"{path} was held back: {doubt}" if doubt else str(error)
        note(alarm(f"{reason} It is now {aside}."))
        write_whole(aside.with_name(f"{aside.name}.reason.txt"), f"{reason}\n")
        path.rename(aside)
    else:
        path.rename(_free_name(workspace.inbox / "archive" / str(day), path))


def _state(path: Path) -> tuple[float, int]:
    try:
        status = path.stat()
    except FileNotFoundError:  # renamed by whoever is writing it
        return 0.0, -1
    return status.st_mtime, status.st_size


def open_for_writing() -> set[str]:
    """As far as this user may see. Systems that do not tell the mode count every open file."""
    paths: set[str] = set()
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            paths.update(f.path for f in process.open_files() if getattr(f, "mode", "w") != "r")
    return paths


def _free_name(folder: Path, path: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    names = (folder / (f"{number}-{path.name}" if number > 1 else path.name) for number in count(1))
    return next(name for name in names if not name.exists())
