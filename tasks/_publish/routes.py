"""A period's routes, read for handing out."""

import json
from dataclasses import dataclass
from datetime import date
from typing import Any

import polars as pl

from rvrp.sql._warehouse import Warehouse
from rvrp.tasks._publish.further import Further, read_further
from rvrp.tasks._publish.further_columns import further_columns, repeats
from rvrp.tasks._publish.streets import Legs, read_legs


@dataclass(frozen=True, eq=False)
class Routes:
    stops: pl.DataFrame
    carried: list[str]  # the columns of `stops` that the user's file brought
    routes: list[dict[str, Any]]
    unserved: pl.DataFrame
    outdated: list[date]
    ever_routed: list[dict[str, Any]]  # date and courier_id, of superseded routes too
    further: Further
    legs: Legs

    def stops_of(self, route: dict[str, Any]) -> pl.DataFrame:
        return self.stops.filter(date=route["date"], courier_id=route["courier_id"])

    def path_of(self, route: dict[str, Any]) -> list[tuple[float | None, float | None]]:
        """Longitudes and latitudes, from the depot by way of any reloads to the route's end."""
        depot = (route["depot_lon"], route["depot_lat"])
        path = self.stops_of(route).select("lon", "lat").rows()
        for reload in reversed(self.further.reloads_of(route)):
            path.insert(reload["stops_before"], depot)
        end = [(route["end_lon"], route["end_lat"])] * route["returns"]
        return self.legs.along(route, [depot, *path, *end])


def read_routes(warehouse: Warehouse, first: date | None, last: date | None) -> Routes:
    period = {"first": first, "last": last}
    stops = warehouse.frame("export_stops", **period)
    extras = [json.loads(text or "{}") for text in stops.drop_in_place("extra")]
    further = read_further(warehouse, period)
    added = further_columns(further)
    stops, ours = stops.with_columns(added), {column.name.lower(): column for column in added}
    own = stops.width
    for header in dict.fromkeys(header for extra in extras for header in extra):
        name, theirs = header, pl.Series(header, [e.get(header) for e in extras], pl.String)
        if repeats(theirs, ours):
            continue
        while name.lower() in map(str.lower, stops.columns):
            name += " (file)"
        stops.insert_column(stops.width, theirs.alias(name))
    return Routes(
        stops,
        stops.columns[own:],
        warehouse.rows("report_routes", **period),
        warehouse.frame("report_unserved", **period),
        [row["date"] for row in warehouse.rows("outdated_days", **period)],
        warehouse.rows("routed_couriers", **period),
        further,
        read_legs(warehouse, period),
    )
