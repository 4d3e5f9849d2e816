"""`rvrp map`. The new map is made aside, and the old one stays in force until it is whole."""

import os
import secrets
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

import filelock

from rvrp import InputError, MissingError
from rvrp.geo.maps.extract import Extract, open_extract
from rvrp.geo.maps.network import building
from rvrp.geo.maps.osrm_programs import Programs, find_programs
from rvrp.geo.maps.stored import (
    OSM_CREDIT,
    StoredMap,
    maps_of,
    put_in_force,
    remove_others,
    stored_map,
)
from rvrp.tasks.workspace import (
    Summary,
    Workspace,
    create_workspace,
    locked_run,
    recorded,
    report_progress,
    with_setting,
    write_whole,
)

VEHICLES = ("car", "bicycle", "foot")
SYNTHETIC = "rvrp demo"  # as an extract's generator
_BAR, _STEPS = "Addresses and streets", "nwr"


def has_extra() -> bool:
    return all(map(find_spec, ("osmium", "rapidfuzz", "shapely", "geopy")))


def require_extra(what: str) -> None:
    if not has_extra():
        raise MissingError(
            f"{what} needs the extra for maps. In rvrp's folder, run: pip install './[maps]'"
        )


def prepare_map(workspace: Workspace, path: Path, vehicle: str | None) -> Summary:
    """Build the map and put it in force.

    The folder need not be a workspace yet. Runs wait only while the maps change places.
    """
    old, settings_file = stored_map(workspace), workspace.root / "rvrp.toml"
    vehicle = vehicle or (old.vehicle if old else VEHICLES[0])
    if vehicle not in VEHICLES:
        raise InputError(f"There is no vehicle {vehicle}. Choose {', '.join(VEHICLES)}.")
    require_extra("rvrp map")
    extract = open_extract(path, workspace.settings.travel.max_map_mb)
    programs, summary = find_programs(workspace), Summary()
    if not settings_file.exists():
        workspace = create_workspace(workspace.root, {})
        summary.lines.append(f"{workspace.root} was no workspace, and is one now.")
    with_setting(settings_file, "travel.source", "map")  # if that fails, it does so early
    with _new_folder(workspace) as folder:
        new, made = _built(extract, programs, vehicle, folder)
        with locked_run(workspace), recorded(workspace, "map") as run:
            text = with_setting(settings_file, "travel.source", "map")
            put_in_force(workspace, new)
            write_whole(settings_file, text)
            run.summary.add(made)
            run.summary.add(_on_changing(workspace, old, new))
    summary.add(run.summary)
    return summary


@contextmanager
def _new_folder(workspace: Workspace) -> Iterator[Path]:
    (home := maps_of(workspace)).mkdir(parents=True, exist_ok=True)
    try:
        held = filelock.FileLock(home / "lock").acquire(blocking=False)
    except filelock.Timeout:
        raise InputError(f"Another rvrp map is at work in {workspace.root}. Wait for it.") from None
    with held:
        remove_others(workspace)
        (folder := home / secrets.token_hex(6)).mkdir()
        try:
            yield folder
        finally:
            remove_others(workspace)


def _built(
    extract: Extract, programs: Programs, vehicle: str, folder: Path
) -> tuple[StoredMap, Summary]:
    link = extract.linked_into(folder)
    with building(programs, programs.profile(vehicle), link) as network:
        # Imported only now, so that OSRM is at work meanwhile.
        from rvrp.geo.maps.features import read_features
        from rvrp.geo.maps.tables import tables_of

        report_progress(_BAR, 0, 5)
        try:
            features = read_features(link, lambda kind: report_progress(_BAR, _STEPS.find(kind), 5))
        except (RuntimeError, ValueError, IndexError) as error:
            remedy = "Download it again; it may have been cut short."
            raise _refusal(
                extract, f"is broken ({str(error).replace(str(link), '')})", remedy
            ) from None
        if features.roads.is_empty():
            remedy = "Download it again; or, if its nodes do not come first, run: osmium sort"
            raise _refusal(extract, "holds no roads", remedy)
        report_progress(_BAR, 4, 5)
        is_real = features.generator != SYNTHETIC
        credit = OSM_CREDIT if is_real else "are synthetic"
        new = StoredMap(folder, str(extract.path.absolute()), extract.sha256(), vehicle, credit)
        for name, table in tables_of(features).items():
            table.write_parquet(new.table(name))
        report_progress(_BAR, 5, 5)
        if failure := network.result():
            remedy = f"Check that it has roads for {vehicle}, and the free memory and disk space."
            raise _refusal(extract, f"gave no road network: {failure}", remedy)
    link.unlink()
    streets, houses = features.roads["street"].drop_nulls(), features.houses["street"]
    line = (
        f"{extract.path}: a road network for {vehicle}, with {streets.n_unique():,} street names "
        f"and {houses.count():,} addresses."
    )
    return new, Summary(
        lines=[line], warnings=list(_on_houses(houses.count(), houses.null_count()))
    )


def _refusal(extract: Extract, fault: str, remedy: str) -> InputError:
    return InputError(f"{extract.path} {fault}, so the map is as it was. {remedy}")


def _on_houses(usable: int, without_street: int) -> Iterator[str]:
    if not usable:
        yield "The map has no house numbers, so addresses can only be placed roughly."
    if without_street:
        yield f"House numbers that the map gives no street for are left out: {without_street:,}."


def _on_changing(workspace: Workspace, old: StoredMap | None, new: StoredMap) -> Summary:
    summary, was = Summary(), workspace.settings.travel.source
    if (override := os.environ.get("RVRP_TRAVEL__SOURCE")) and override != "map":
        summary.warnings.append(
            f"RVRP_TRAVEL__SOURCE is {shlex.quote(override)}, and overrides rvrp.toml. Unset it."
        )
    elif was != "map":
        summary.lines.append(f'travel.source is now "map" in rvrp.toml; it was "{was}".')
    with workspace.transaction() as warehouse:
        state = warehouse.row("geo/status.sql")
    is_other = was != "map" or not old or old.name != new.name
    if is_other and (state["plan"] or state["schedules"]["days"]):
        summary.lines.append(
            "Stored places, plans and routes stay as they are. rvrp plan and rvrp schedule make "
            "new ones on this map."
        )
    return summary
