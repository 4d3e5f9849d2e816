"""Routes as files to hand out: run sheets, CSV, Excel, Parquet and GeoJSON."""

import hashlib
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

import polars as pl
import xlsxwriter

from rvrp import InputError, MissingError
from rvrp.sql import _snapshot
from rvrp.tasks._publish import handouts
from rvrp.tasks._publish.report import TEMPLATES
from rvrp.tasks._workspace import Summary, Workspace, counted, written_aside

_FORMULA_START = r"^[=+\-@\t\r]"


@dataclass(frozen=True, eq=False)
class _Routes:
    stops: pl.DataFrame
    carried: list[str]  # the columns of `stops` that the user's file brought
    routes: list[dict[str, Any]]
    unserved: pl.DataFrame

    def stops_of(self, route: dict[str, Any]) -> pl.DataFrame:
        return self.stops.filter(date=route["date"], courier_id=route["courier_id"])


def export(
    workspace: Workspace, first: date | None, last: date | None, form: str, out: Path | None
) -> Summary:
    """`out` is a folder for sheets, and a file for the others. No date means the latest day."""
    if form != "sheets" and form not in _WRITERS:
        raise InputError(f"There is no format {form}. Choose sheets, {', '.join(_WRITERS)}.")
    found = _read(workspace, first, last)
    first, last = found.routes[0]["date"], found.routes[-1]["date"]
    name = f"{first}" if first == last else f"{first}-to-{last}"
    handout = handouts.Handout(form, first, last, out)
    if form == "sheets":
        out = out or workspace.reports / "sheets"
        files = _write_sheets(found, out)
    else:
        out = out or workspace.reports / f"routes-{name}.{form}"
        with written_aside(out) as draft:
            _WRITERS[form](found, draft)
        files = [out]
    if handout.out:
        handouts.record(workspace, handout, files)
    summary = Summary(lines=[f"Wrote {counted(found.stops.height, 'stop')} of {name} to {out}"])
    if found.unserved.height:
        summary.warnings.append(
            f"In no route: {counted(found.unserved.height, 'unserved request')}."
        )
    return summary


def _read(workspace: Workspace, first: date | None, last: date | None) -> _Routes:
    with _snapshot.reading(workspace.snapshot) as warehouse:
        if first is None:
            latest = warehouse.rows("report_days", last=last or date.max, days=1)
            first = latest[0]["date"] if latest else None
        period = {"first": first, "last": last or first}
        routes = warehouse.rows("report_routes", **period) if first else []
        if not routes:
            raise MissingError(
                f"There are no routes to export. Run: rvrp schedule {first or 'DATE'}"
            )
        stops, unserved = (
            warehouse.frame(name, **period) for name in ("export_stops", "report_unserved")
        )
    extras = [json.loads(text or "{}") for text in stops.drop_in_place("extra")]
    own = stops.width
    for header in dict.fromkeys(header for extra in extras for header in extra):
        name = header
        while name.lower() in map(str.lower, stops.columns):
            name += " (file)"
        stops.insert_column(
            stops.width, pl.Series(name, [e.get(header) for e in extras], pl.String)
        )
    return _Routes(stops, stops.columns[own:], routes, unserved)


def _write_sheets(found: _Routes, folder: Path) -> list[Path]:
    """Idle couriers get a sheet too, which replaces any from an earlier schedule of the day."""
    files = []
    for route in found.routes:
        midnight = datetime.combine(route["date"], datetime.min.time())
        stops, rests = found.stops_of(route), route["break_start"]
        page = TEMPLATES.get_template("sheet.html").render(
            route=route,
            leaves=f"{midnight + timedelta(minutes=route['start_minute']):%H:%M}",
            back=f"{midnight + timedelta(minutes=route['return_minute']):%H:%M}",
            stops=stops.to_dicts(),
            stops_before_break=rests and (stops["service_start"] < rests).sum(),
            carried=found.carried,
        )
        files.append(folder / f"{route['date']}-{_file_name(route['courier_id'])}.html")
        with written_aside(files[-1]) as draft:
            draft.write_text(page, encoding="utf-8")
    return files


def _file_name(text: str) -> str:
    """A name that had to be changed gets a hash, so that two couriers never share a file."""
    safe = re.sub(r"[^\w-]+", "_", text)[:40]
    return safe if safe == text else f"{safe}-{hashlib.sha256(text.encode()).hexdigest()[:8]}"


def _write_csv(found: _Routes, path: Path) -> None:
    """For spreadsheets: a mark says it is UTF-8, and an apostrophe that a cell is no formula."""
    text = pl.selectors.string().str.replace(_FORMULA_START, "'$0")
    stops = found.stops.with_columns(text).rename(
        lambda name: re.sub(_FORMULA_START, r"'\g<0>", name)
    )
    stops.write_csv(path, include_bom=True, datetime_format="%Y-%m-%d %H:%M:%S")


def _write_excel(found: _Routes, path: Path) -> None:
    with xlsxwriter.Workbook(path) as book:
        styles = {date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm"}
        formats = {kind: book.add_format({"num_format": style}) for kind, style in styles.items()}
        for title, frame in (("Stops", found.stops), ("Unserved", found.unserved)):
            sheet = book.add_worksheet(title)
            for row, cells in enumerate([frame.columns, *frame.iter_rows()]):
                for column, cell in enumerate(cells):
                    write = sheet.write_string if isinstance(cell, str) else sheet.write
                    write(row, column, cell, formats.get(type(cell)))
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, frame.width - 1, 17)


def _write_geojson(found: _Routes, path: Path) -> None:
    def feature(kind: str, coordinates: list[Any], properties: dict[str, Any]) -> dict[str, Any]:
        points = [coordinates] if kind == "Point" else coordinates
        is_located = not any(None in point for point in points)
        geometry = {"type": kind, "coordinates": coordinates} if is_located else None
        return {"type": "Feature", "geometry": geometry, "properties": properties}

    features = [
        feature("Point", [s["lon"], s["lat"]], s) for s in found.stops.iter_rows(named=True)
    ]
    for route in filter(lambda route: route["stops"], found.routes):
        depot = (route["depot_lon"], route["depot_lat"])
        line = [depot, *found.stops_of(route).select("lon", "lat").rows(), depot]
        features.append(
            feature("LineString", line, {k: route[k] for k in ("date", "courier_id", "stops")})
        )
    collection = {"type": "FeatureCollection", "features": features}
    path.write_text(json.dumps(collection, default=str), encoding="utf-8")


_WRITERS: dict[str, Callable[[_Routes, Path], None]] = {
    "csv": _write_csv,
    "xlsx": _write_excel,
    "parquet": lambda found, path: found.stops.write_parquet(path),
    "geojson": _write_geojson,
}
