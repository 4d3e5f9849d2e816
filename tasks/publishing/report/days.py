"""Days and the master plan, in the form in which the report and the board draw them."""

from dataclasses import dataclass, field
from typing import Any

import polars as pl

from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.ingestion.reading.words import CONTACT
from rvrp.tasks.publishing.streets import read_legs
from rvrp.tasks.publishing.trips_and_loads import (
    Row,
    TripsAndLoads,
    load_in_words,
    read_trips_and_loads,
)


@dataclass(eq=False)
class Directory:
    """Each customer's id, name, address and phone, once. Stops refer to them by number."""

    _numbers: dict[tuple[str, ...], int] = field(default_factory=dict)

    def numbered(self, stops: pl.DataFrame) -> pl.DataFrame:
        """Replace the customer's id, name, address and phone by its number, `who`."""
        entries = stops.select(pl.col("customer_id", *CONTACT).fill_null("")).iter_rows()
        who = [self._numbers.setdefault(entry, len(self._numbers)) for entry in entries]
        return stops.drop("customer_id", *CONTACT).with_columns(who=pl.Series(who, dtype=pl.Int32))

    @property
    def entries(self) -> list[tuple[str, ...]]:
        return list(self._numbers)


def with_routes(warehouse: Warehouse, days: list[Row], directory: Directory) -> list[Row]:
    """Each of these days, given in order, with its `routes` and the requests `left_out`."""
    if not days:
        return []
    period = {"first": days[0]["date"], "last": days[-1]["date"]}
    stops = directory.numbered(warehouse.frame("publishing/report_stops.sql", **period))
    by_route = stops.partition_by("date", "courier_id", as_dict=True, include_key=False)
    by_date: dict[Any, Row] = {day["date"]: day | {"routes": [], "left_out": []} for day in days}
    trips_and_loads, legs = read_trips_and_loads(warehouse, period), read_legs(warehouse, period)
    for route in warehouse.rows("publishing/report_routes.sql", **period):
        visits = by_route.get((route["date"], route["courier_id"]), stops.clear())
        shown = {"visits": visits.to_dict(as_series=False), "legs": legs.packed(route)}
        by_date[route["date"]]["routes"].append(route | shown | _further(trips_and_loads, route))
    left_out = warehouse.frame("publishing/report_left_out.sql", dates=list(by_date))
    for request in directory.numbered(left_out).to_dicts():
        load = (request.pop(name) for name in ("demand", "load_kind", "demands"))
        request["load"] = load_in_words(*load)
        by_date[request.pop("date")]["left_out"].append(request)
    return list(by_date.values())


def _further(trips_and_loads: TripsAndLoads, route: Row) -> Row:
    peak = load_in_words(
        route["peak_load"],
        route["load_kind"],
        route["peak_loads"],
        trips_and_loads.has_estimates(route),
    )
    return {
        "notes": list(trips_and_loads.notes_of(route).items()),
        "reloads": trips_and_loads.reloads_of(route),
        "peak": peak if trips_and_loads.shows_loads(route) else None,
    }


def read_master(warehouse: Warehouse, directory: Directory) -> list[Row]:
    stops = directory.numbered(warehouse.frame("publishing/report_master.sql"))
    return [
        courier
        | {"visits": stops.filter(courier_id=courier["courier_id"]).to_dict(as_series=False)}
        for courier in warehouse.rows("publishing/report_couriers.sql")
    ]
