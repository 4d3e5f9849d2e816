"""Three couriers and a few orders along one street, where a step north takes a minute."""

from datetime import date

import polars as pl

from rvrp import tasks

DAY = date(2026, 2, 3)
_STEP = 1 / 111.19492664  # a kilometre, in degrees
PLACES = {"a": 10, "b": 20, "c": 30, "x": -10, "y": -20, "z": -30}
ROUTES = "select courier_id, list(request_id order by sequence) from schedule_stops group by all"
EVERYTHING = "select * exclude (run_id, is_promise_changed) from schedule_stops order by all"


def order(name, north=None, **columns):
    place = {"lat": 52 + _STEP * (PLACES[name] if north is None else north), "lon": 4.9}
    row = {"date": DAY, "request_id": name, "customer_id": f"shop {name}", **place}
    return row | {"service_minutes": 30, "demand": 1} | columns


def courier(name, **columns):
    depot = {"depot_lat": 52.0, "depot_lon": 4.9, "shift_start": "08:00", "shift_end": "17:00"}
    return {"courier_id": name, **depot, "capacity": 4} | columns


def load(depot, *orders, **options):
    return depot.ingest(pl.DataFrame(orders, infer_schema_length=None), **options)


def hire(depot, *couriers):
    depot.hire(pl.DataFrame(couriers, infer_schema_length=None))


def usual_orders(**changes):
    """Deadlines set the order: ida goes north by a, b and c, and jo south by x, y and z."""
    latest = dict(zip(PLACES, 2 * ["08:15", "08:55", "09:35"], strict=True))
    return [order(name, **{"latest": latest[name]} | changes.get(name, {})) for name in PLACES]


def route(depot):
    depot.configure(travel__speed_kmh="60")
    hire(depot, courier("ida"), courier("jo"))
    past = {"date": date(2026, 2, 2)}
    served = [o | past | {"served_by": "ida" if o["lat"] > 52 else "jo"} for o in usual_orders()]
    load(depot, *served, name="past.csv")
    load(depot, *usual_orders())
    tasks.plan(depot.root, DAY)
    tasks.schedule(depot.root, DAY)
    assert routes(depot) == {"ida": "abc", "jo": "xyz"}
    return depot


def routes(depot):
    return {name: "".join(stops) for name, stops in depot.rows(ROUTES)}
