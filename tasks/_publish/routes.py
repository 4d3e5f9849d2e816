"""A period's routes, read for handing out."""

import json
from dataclasses import dataclass
from datetime import date
from typing import Any

import polars as pl

from rvrp.sql._warehouse import Warehouse


@dataclass(frozen=True, eq=False)
class Routes:
    stops: pl.DataFrame
    carried: list[str]  # the columns of `stops` that the user's file brought
    routes: list[dict[str, Any]]
    unserved: pl.DataFrame
    outdated: list[date]
    ever_routed: list[dict[str, Any]]  # date and courier_id, of superseded routes too

    def stops_of(self, route: dict[str, Any]) -> pl.DataFrame:
        return self.stops.filter(date=route["date"], courier_id=route["courier_id"])


def read_routes(warehouse: Warehouse, first: date | None, last: date | None) -> Routes:
    period = {"first": first, "last": last}
    stops = warehouse.frame("export_stops", **period)
    extras = [json.loads(text or "{}") for text in stops.drop_in_place("extra")]
    own = stops.width
    for header in dict.fromkeys(header for extra in extras for header in extra):
        name = header
        while name.lower() in map(str.lower, stops.columns):
            name += " (file)"
        stops.insert_column(
            stops.width, pl.Series(name, [e.get(header) for e in extras], pl.String)
        )
    return Routes(
        stops,
        stops.columns[own:],
        warehouse.rows("report_routes", **period),
        warehouse.frame("report_unserved", **period),
        [row["date"] for row in warehouse.rows("outdated_days", **period)],
        warehouse.rows("routed_couriers", **period),
    )
