"""Routes as files to hand out: run sheets, CSV, Excel, Parquet, GeoJSON, GPX and notices."""

import io
import json
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any, BinaryIO

from rvrp import InputError, MissingError
from rvrp.geo.maps.stored import stored_map
from rvrp.sql import snapshot
from rvrp.tasks.publishing import sheets, written_files
from rvrp.tasks.publishing.gpx import write_gpx
from rvrp.tasks.publishing.notices import write_notices
from rvrp.tasks.publishing.open_problems import on_outdated
from rvrp.tasks.publishing.routes import Routes, read_routes
from rvrp.tasks.publishing.spreadsheets import write_csv, write_excel
from rvrp.tasks.workspace import Summary, Workspace, counted, write_whole


def export(
    workspace: Workspace, first: date | None, last: date | None, form: str, out: Path | None
) -> Summary:
    """Write the routes of a day or a range.

    `out` is a folder for sheets, and a file for the others. No date means the latest day.
    """
    if form not in (forms := ["sheets", *_WRITERS, "gpx", "notices"]):
        raise InputError(f"There is no format {form}. Choose {', '.join(forms)} or database.")
    with snapshot.reading(workspace.snapshot) as warehouse:
        if first is None:
            latest = warehouse.rows("publishing/report_days.sql", last=last or date.max, days=1)
            first = latest[0]["date"] if latest else None
        found = read_routes(warehouse, first, last or first)
    if source := stored_map(workspace):
        found = replace(found, legs=replace(found.legs, credit=source.credit))
    folder = out or workspace.reports / "sheets"
    summary = sheets.remove_obsolete(found, folder) if form == "sheets" else Summary()
    if not found.routes:
        remedy = f"There are no routes to export. Run: rvrp schedule {first or 'DATE'}"
        raise MissingError(" ".join([*summary.lines, remedy]))
    days: tuple[date, date] = found.routes[0]["date"], found.routes[-1]["date"]
    name = "-to-".join(map(str, dict.fromkeys(days)))
    if form == "sheets":
        target, (files, of_columns) = folder, sheets.write_sheets(workspace, found, folder)
        summary.add(of_columns)
    else:
        usual = f"notices-{name}.csv" if form == "notices" else f"routes-{name}.{form}"
        target, content = out or workspace.reports / usual, io.BytesIO()
        if form == "notices":
            write_notices(found, content)
        elif form == "gpx":
            summary.warnings += write_gpx(found, workspace.settings, content)
        else:
            _WRITERS[form](found, content)
        write_whole(target, content.getvalue())
        files = [target]
    if out:
        written_files.record(workspace, written_files.Export(form, *days, out), files)
    summary.lines.insert(0, f"Wrote {counted(found.stops.height, 'stop')} of {name} to {target}")
    summary.warnings += _warnings(found)
    return summary


def _warnings(found: Routes) -> list[str]:
    warnings = []
    if found.outdated:
        warnings.append(f"{on_outdated(found.outdated)}, and export again.")
    if found.unserved.height:
        warnings.append(f"In no route: {counted(found.unserved.height, 'unserved request')}.")
    return warnings


def _write_geojson(found: Routes, file: BinaryIO) -> None:
    def feature(kind: str, coordinates: list[Any], properties: dict[str, Any]) -> dict[str, Any]:
        points = [coordinates] if kind == "Point" else coordinates
        is_located = not any(None in point for point in points)
        geometry = {"type": kind, "coordinates": coordinates} if is_located else None
        return {"type": "Feature", "geometry": geometry, "properties": properties}

    features = [
        feature("Point", [s["lon"], s["lat"]], s) for s in found.stops.iter_rows(named=True)
    ]
    for route in filter(lambda route: route["stops"], found.routes):
        facts = {key: route[key] for key in ("date", "courier_id", "stops")}
        features.append(feature("LineString", found.path_of(route), facts))
    collection = {"type": "FeatureCollection", "features": features}
    if found.legs.by_route:
        collection["attribution"] = found.legs.attribution
    file.write(json.dumps(collection, default=str).encode())


_WRITERS: dict[str, Callable[[Routes, BinaryIO], None]] = {
    "csv": lambda found, file: write_csv(found.stops, file),
    "xlsx": lambda found, file: write_excel(
        {"Stops": found.stops, "Unserved": found.unserved}, file
    ),
    "parquet": lambda found, file: found.stops.write_parquet(file),
    "geojson": _write_geojson,
}
