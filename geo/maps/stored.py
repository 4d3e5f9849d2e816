"""The map in force. Each map has a folder of its own, and one small file says which it is."""

import json
import shutil
from dataclasses import asdict, dataclass
from pathlib import Path

from rvrp import MissingError
from rvrp.tasks.workspace import Workspace, write_whole

OSM_CREDIT = "© OpenStreetMap contributors"
_POINTER = "current.json"


@dataclass(frozen=True)
class StoredMap:
    folder: Path
    file: str  # the extract, as it was named when it was read
    sha256: str
    vehicle: str
    credit: str  # follows the word Streets

    @property
    def name(self) -> str:
        """A name that depends on the extract's content and the vehicle alone."""
        return f"the {self.vehicle} map {self.sha256[:8]}"

    @property
    def network(self) -> Path:
        return self.folder / "roads.osrm"

    def table(self, name: str) -> Path:
        return self.folder / f"{name}.parquet"


def maps_of(workspace: Workspace) -> Path:
    return workspace.private / "map"


def stored_map(workspace: Workspace) -> StoredMap | None:
    home = maps_of(workspace)
    try:
        facts = json.loads((home / _POINTER).read_text(encoding="utf-8"))
    except FileNotFoundError:
        return None
    found = StoredMap(**facts | {"folder": home / facts["folder"]})
    return found if found.folder.is_dir() else None


def required_map(workspace: Workspace) -> StoredMap:
    if found := stored_map(workspace):
        return found
    raise MissingError(
        f'travel.source is "map", but {workspace.root} has no map. Run: rvrp map REGION.osm.pbf'
    )


def put_in_force(workspace: Workspace, new: StoredMap) -> None:
    facts = asdict(new) | {"folder": new.folder.name}
    write_whole(maps_of(workspace) / _POINTER, json.dumps(facts))
    for cache in workspace.private.glob(f"{workspace.road_cache.name}*"):
        cache.unlink(missing_ok=True)


def remove_others(workspace: Workspace) -> None:
    """Delete older maps, and what is left of one that failed or was killed."""
    kept = stored_map(workspace)
    for folder in maps_of(workspace).iterdir():
        if folder.is_dir() and not (kept and folder == kept.folder):
            shutil.rmtree(folder, ignore_errors=True)
