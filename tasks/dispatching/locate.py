"""Showing where an address is placed, and correcting that."""

import hashlib
import shlex
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import polars as pl

from rvrp import InputError
from rvrp.geo.addresses.lookup import AddressBook
from rvrp.geo.addresses.match import Match, Point, as_frame
from rvrp.geo.addresses.same_address import Address
from rvrp.geo.addresses.spelling import MOST_CHARACTERS, one_line
from rvrp.sql import snapshot
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.ingestion.distances import misplaced, place_as_customer
from rvrp.tasks.ingestion.reading import files
from rvrp.tasks.workspace import Summary, Workspace, counted, ledger

_SOURCES = {
    "correction": "your correction of",
    "known": "the known place of",
    "map": "the map's",
    "geocoder": "the geocoder's",
}


def show_address(workspace: Workspace, text: str) -> Summary:
    text = _checked(text)
    with snapshot.reading(workspace.snapshot) as warehouse:
        (match,) = AddressBook(workspace, warehouse).find([(None, text)])
    return Summary(lines=list(_shown(text, match)))


def _checked(text: str) -> str:
    text = one_line(text)
    if not any(map(str.isalnum, text)) or len(text) > MOST_CHARACTERS:
        raise InputError(f"Give an address of up to {MOST_CHARACTERS} characters, in quotes.")
    return text


def _shown(text: str, match: Match) -> Iterator[str]:
    if match.point and match.source:
        yield f"{match.point}: {match.quality}, by {_SOURCES[match.source]} {match.matched}."
        if match.note:
            yield f"  Note: {match.note}."
    else:
        yield f"It has no place: {match.note}."
        yield from (f"  Nearest: {candidate}" for candidate in match.candidates)
    if match.quality not in ("exact", "close"):
        yield f"To place it: rvrp locate {shlex.quote(text)} LAT LON"


def correct_address(
    workspace: Workspace, run_id: int, text: str, lat: float | None, lon: float | None
) -> Summary:
    text = _checked(text)
    if lat is None or lon is None or not (abs(lat) <= 90 and abs(lon) <= 180):
        raise InputError(
            "Give a latitude from -90 to 90 and a longitude from -180 to 180, as in: rvrp locate "
            f"{shlex.quote(text)} 52.373 4.893"
        )
    point = Point(lat, lon)
    with workspace.transaction() as warehouse:
        _require_sense(warehouse, point, workspace.settings.ingest.max_km_from_depot)
        load_id = ledger.add_load(warehouse, run_id, "correction", "rvrp locate")
        match = Match("exact", "correction", point, text)
        _store(warehouse, load_id, [(None, text)], match, first_line=0)
        book, stored = (
            AddressBook(workspace, warehouse),
            warehouse.frame("dispatching/stored_addresses.sql", with_undone=False),
        )
        texts = [own for own in stored["address"].unique() if book.corrected(Address(own)) == match]
        theirs = stored.filter(
            pl.col("address").is_in(texts), ~pl.col("is_depot"), pl.col("load_id") < load_id
        )
        _store(warehouse, load_id, theirs["customer_id", "address"].rows(), match, first_line=1)
        summary = Summary(lines=[f"{text} is at {point} from now on. To take that back: rvrp undo"])
        summary.lines += _move(warehouse, load_id, texts, point, workspace)
        if any(
            book.corrected(Address(own)) == match for own in book.given(None)["address"].unique()
        ):
            summary.lines.append("  Rows that have coordinates of their own keep them.")
        loads = warehouse.rows("dispatching/files_with_addresses.sql", addresses=texts)
        summary.lines += [_load_again(workspace, load) for load in loads]
        summary.warnings += ledger.on_routes(warehouse, run_id, load_id)
        summary.warnings += ledger.on_off_routes(warehouse)
    return summary


def _require_sense(warehouse: Warehouse, point: Point, most_km: float) -> None:
    depots = (
        warehouse.frame("from internal.fleet")
        .select("depot_lat", "depot_lon")
        .drop_nulls()
        .unique()
        .rows()
    )
    place = pl.DataFrame([point], {"lat": float, "lon": float}, orient="row")
    if why := misplaced(place, depots, most_km)[0]:
        raise InputError(f"{point} was not stored: {why}.")


def _store(
    warehouse: Warehouse, load_id: int, pairs: list[Any], match: Match, *, first_line: int
) -> None:
    rows = pl.DataFrame(pairs, {"customer_id": str, "address": str}, orient="row")
    rows = rows.hstack(as_frame([match] * rows.height)).with_row_index("line", first_line)
    warehouse.append("addresses", rows.with_columns(load_id=load_id))


def _move(
    warehouse: Warehouse, load_id: int, texts: list[str], point: Point, workspace: Workspace
) -> Iterator[str]:
    chosen = {"addresses": texts, "today": workspace.settings.today(), **point._asdict()}
    requests = warehouse.frame("dispatching/requests_to_move.sql", **chosen)
    place = (
        pl.DataFrame([point._asdict()], dict.fromkeys(point._fields, float))
        .select(place_as_customer("lat", "lon"))
        .item()
    )
    warehouse.execute("dispatching/move_requests.sql", load_id=load_id, place=place, **chosen)
    ledger.follow_customers(warehouse, load_id, workspace.settings.today())
    for table in ("customers", "depots"):
        if listed := warehouse.rows(f"from store.{table} where load_id = $id", id=load_id):
            yield f"  Moved in the list of {table}: {len(listed):,}."
    if (moved := requests.filter(~pl.col("is_driven"))).height:
        yield f"  Moved {counted(moved.height, 'request')}: {ledger.named(moved, 5)}."
    if driven := requests.height - moved.height:
        yield f"  Left where they were driven to: {counted(driven, 'request')}."


def loaded_file(workspace: Workspace, load: dict[str, Any]) -> Path | None:
    """Find a file that was loaded, if it is unchanged. A night moves its files to the archive."""
    path = Path(load["file"])
    archived = (p for p in workspace.inbox.glob("archive/*/*") if p.name.endswith(path.name))
    for candidate in (path, *archived):
        with suppress(InputError, OSError):
            if hashlib.sha256(files.read_bytes(candidate)).hexdigest() == load["sha256"]:
                return candidate
    return None


def _load_again(workspace: Workspace, load: dict[str, Any]) -> str:
    path = loaded_file(workspace, load) or Path(load["file"])
    if load["kind"] in ("couriers", "rota"):
        return f"  To place the depot there: rvrp ingest --couriers {shlex.quote(str(path))}"
    if load["kind"] == "customers":
        return f"  To load its rejected customers: rvrp ingest --customers {shlex.quote(str(path))}"
    dated = f" --date {load['date']}" if load["date"] else ""
    return f"  To load its rejected orders: rvrp ingest {shlex.quote(str(path))}{dated}"
