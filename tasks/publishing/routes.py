"""A period's routes, read for handing out."""

import json
from dataclasses import dataclass
from datetime import date
from typing import Any

import polars as pl

from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.ingestion.reading.words import CONTACT
from rvrp.tasks.publishing.export_columns import repeats, request_columns, trip_and_load_columns
from rvrp.tasks.publishing.streets import Legs, read_legs
from rvrp.tasks.publishing.trips_and_loads import TripsAndLoads, read_trips_and_loads

_DETAILS = (
    "order_number",
    "is_named_by_place",
    "load_kind",
    "service_minutes",
    "is_service_estimated",
    "extra",
    *CONTACT,
    "told_from",
    "told_until",
    "promise_changed_by",
    "is_load_estimated",
)


@dataclass(frozen=True, eq=False)
class Routes:
    stops: pl.DataFrame
    carried: dict[str, str]  # by the user's header, its column in `stops`
    routes: list[dict[str, Any]]
    unserved: pl.DataFrame
    outdated: list[date]
    ever_routed: list[dict[str, Any]]  # date and courier_id, of superseded routes too
    trips_and_loads: TripsAndLoads
    legs: Legs
    details: pl.DataFrame  # the stops as export_stops.sql gives them
    read_headers: list[str]  # the headers that the stops' files gave our own columns under

    def stops_of(self, route: dict[str, Any]) -> pl.DataFrame:
        return self.stops.filter(date=route["date"], courier_id=route["courier_id"])

    def details_of(self, route: dict[str, Any]) -> list[dict[str, Any]]:
        return self.details.filter(date=route["date"], courier_id=route["courier_id"]).to_dicts()

    def path_of(self, route: dict[str, Any]) -> list[tuple[float | None, float | None]]:
        """Longitudes and latitudes, from the depot by way of any reloads to the route's end."""
        depot = (route["depot_lon"], route["depot_lat"])
        path = self.stops_of(route).select("lon", "lat").rows()
        for reload in reversed(self.trips_and_loads.reloads_of(route)):
            path.insert(reload["stops_before"], depot)
        if route["returns"]:
            path.append((route["end_lon"], route["end_lat"]))
        return self.legs.along(route, [depot, *path])


def read_routes(warehouse: Warehouse, first: date | None, last: date | None) -> Routes:
    period = {"first": first, "last": last}
    stops, trips_and_loads = (
        warehouse.frame("publishing/export_stops.sql", **period),
        read_trips_and_loads(warehouse, period),
    )
    added = [
        *trip_and_load_columns(trips_and_loads),
        *(own for own in stops[CONTACT] if own.count()),
    ]
    table, carried = _with_carried(stops.drop(_DETAILS), added, stops["extra"])
    # Everyone who has ever had a route, or an idle day, on these dates.
    return Routes(
        table,
        carried,
        warehouse.rows("publishing/report_routes.sql", **period),
        _unserved(warehouse.frame("publishing/export_unserved.sql", **period)),
        [row["date"] for row in warehouse.rows("publishing/outdated_days.sql", **period)],
        warehouse.rows(
            "select distinct date, courier_id from store.schedule_routes where date between "
            "$first and $last",
            **period,
        ),
        trips_and_loads,
        read_legs(warehouse, period),
        stops,
        warehouse.frame("publishing/read_headers.sql", **period).to_series().to_list(),
    )


def _unserved(requests: pl.DataFrame) -> pl.DataFrame:
    always, rest = requests[:, :"demand"], requests[:, "priority":].drop("extra")
    return _with_carried(always, request_columns(rest), requests["extra"])[0]


def _with_carried(
    table: pl.DataFrame, added: list[pl.Series], extras: pl.Series
) -> tuple[pl.DataFrame, dict[str, str]]:
    """Add rvrp's further columns and then the user's, which are named by their headers."""
    cells = [json.loads(text or "{}") for text in extras]
    table, ours = table.with_columns(added), {column.name.lower(): column for column in added}
    names = {}
    for header in dict.fromkeys(header for row in cells for header in row):
        name, theirs = header, pl.Series(header, [row.get(header) for row in cells], pl.String)
        if repeats(theirs, ours):
            continue
        while name.lower() in map(str.lower, table.columns):
            name += " (file)"
        table.insert_column(table.width, theirs.alias(name))
        names[header] = name
    return table, names
