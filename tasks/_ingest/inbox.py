"""Loading the files that wait in inbox/."""

import os
import time
from contextlib import suppress
from datetime import date
from itertools import count
from pathlib import Path

import psutil

from rvrp import InputError
from rvrp.tasks._ingest.load import load_files
from rvrp.tasks._workspace import Summary, Workspace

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


def load_inbox(workspace: Workspace, run_id: int, day: date) -> Summary:
    """A refused file is only a warning: the other files' requests still need routes.

    A file is moved after it is stored. After a crash in between, loading it again changes nothing.
    """
    summary, states = Summary(), {path: _state(path) for path in waiting_files(workspace)}
    settle = workspace.settings.nightly.settle_seconds
    newest = max((modified for modified, _ in states.values()), default=0.0)
    time.sleep(min(settle, max(0.0, newest + settle - time.time())))
    being_written = open_for_writing()
    for path, state in states.items():
        if _state(path) != state or os.path.realpath(path) in being_written:
            summary.warnings.append(f"{path} is still being written, and waits for the next run.")
            continue
        is_fleet = path.name.lower().startswith("couriers")
        try:
            files, couriers = ([], path) if is_fleet else ([path], None)
            whole = workspace.settings.nightly.replace and not is_fleet
            summary.add(load_files(workspace, run_id, files, couriers, day, whole, unattended=True))
        except InputError as error:
            aside = _free_name(workspace.inbox / "refused", path)
            aside.with_name(f"{aside.name}.reason.txt").write_text(f"{error}\n", encoding="utf-8")
            path.rename(aside)
            summary.warnings.append(f"{error} It is now {aside}.")
        else:
            path.rename(_free_name(workspace.inbox / "archive" / str(day), path))
    return summary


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
