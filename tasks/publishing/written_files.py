"""Which reports and exports rvrp has written, so that a customer can be erased from them.

Those in reports/ are known by their names. Those written elsewhere are recorded.
"""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from rvrp.tasks.workspace import Workspace, log, write_whole

_DAY = r"(\d{4}-\d\d-\d\d)"
_DRAFT = r"\.\d+-"


class Export(NamedTuple):
    """The arguments that made a file. `form` is report, or the format of an export."""

    form: str
    first: date | None = None
    last: date | None = None
    out: Path | None = None
    streets: bool = False
    plan: int | None = None  # for the rounds of a plan


def record(workspace: Workspace, exported: Export, files: Sequence[Path]) -> None:
    entry = exported._replace(out=exported.out and _portable(workspace, exported.out))._asdict()
    entry["files"] = {str(_portable(workspace, file)): _sha256(file) for file in files}
    try:
        with _records_file(workspace).open("a", encoding="utf-8") as records:
            records.write(json.dumps(entry, default=str, ensure_ascii=False) + "\n")
    except OSError as error:
        log.warning("rvrp forget will not know of %s: %s", exported.out, error)


def written(workspace: Workspace) -> dict[Path, Export | None]:
    """The files that are still as rvrp wrote them. A draft that a kill left has no arguments."""
    found: dict[Path, Export | None] = {}
    for path in (*workspace.reports.glob("*"), *workspace.reports.glob("sheets/*")):
        if (exported := _by_name(path)) or re.match(_DRAFT, path.name):
            found[path] = exported
    for entry in _records(workspace):
        for name, sha256 in entry["files"].items():
            if (path := workspace.root / name).is_file() and _sha256(path) == sha256:
                found[path] = _from_json(entry)
    return found


@contextmanager
def owing(workspace: Workspace, removed: Iterable[Export]) -> Iterator[list[Export]]:
    """The files to write anew within the block, with any that a killed run left undone."""
    file = workspace.private / "handouts-owed.json"
    earlier = map(_from_json, json.loads(file.read_bytes())) if file.exists() else ()
    owed = list(dict.fromkeys([*earlier, *removed]))
    write_whole(file, json.dumps([exported._asdict() for exported in owed], default=str))
    yield owed
    file.unlink(missing_ok=True)


def _from_json(entry: dict[str, Any]) -> Export:
    first, last = (entry[end] and date.fromisoformat(entry[end]) for end in ("first", "last"))
    out = entry["out"] and Path(entry["out"])
    return Export(entry["form"], first, last, out, entry["streets"], entry.get("plan"))


def ever_written(workspace: Workspace) -> list[Path]:
    return [workspace.root / name for entry in _records(workspace) for name in entry["files"]]


def drop_records(workspace: Workspace, naming: re.Pattern[str]) -> None:
    """Delete the records of files that are gone and whose paths hold these words."""
    if (file := _records_file(workspace)).exists():
        kept = [
            entry
            for entry in _records(workspace)
            if not naming.search(entry["out"])
            or any((workspace.root / name).exists() for name in entry["files"])
        ]
        write_whole(file, "".join(json.dumps(entry, ensure_ascii=False) + "\n" for entry in kept))


def _by_name(path: Path) -> Export | None:
    with suppress(ValueError):  # a name with no real date in it is not ours
        if path.parent.name == "sheets":
            sheet = re.fullmatch(rf"{_DAY}-.*\.html", path.name)
            return Export("sheets", date.fromisoformat(sheet[1])) if sheet else None
        if told := re.fullmatch(rf"notices-{_DAY}(?:-to-{_DAY})?\.csv", path.name):
            first, last = (date.fromisoformat(day or told[1]) for day in told.group(1, 2))
            return Export("notices", first, last)
        if table := re.fullmatch(
            rf"routes-{_DAY}(?:-to-{_DAY})?\.(csv|xlsx|parquet|geojson|gpx)", path.name
        ):
            first, last = (date.fromisoformat(day or table[1]) for day in table.group(1, 2))
            return Export(table[3], first, last)
    return Export("report") if path.name == "report.html" else None


def _records_file(workspace: Workspace) -> Path:
    return workspace.private / "handouts.jsonl"


def _records(workspace: Workspace) -> Iterator[dict[str, Any]]:
    file = _records_file(workspace)
    for line in file.read_bytes().splitlines() if file.exists() else ():
        with suppress(ValueError):  # cut short by a kill
            yield json.loads(line)


def _portable(workspace: Workspace, path: Path) -> Path:
    """A path relative to the workspace if it is inside, so that a copy uses its own files."""
    path = path.resolve()
    return path.relative_to(workspace.root) if path.is_relative_to(workspace.root) else path


def _sha256(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def folders_with_sheets(workspace: Workspace, day: date) -> set[Path]:
    """Where sheets of that day lie: reports/sheets, and the folders given to export --out."""
    paths = [*workspace.reports.glob("sheets/*"), *ever_written(workspace)]
    return {
        path.parent.resolve() for path in paths if path.match(f"{day}-*.html") and path.exists()
    }
