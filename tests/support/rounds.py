"""A synthetic firm on one street: jo goes south, and ida north, but also to s0 in the south."""

from datetime import date, timedelta

from rvrp import tasks
from support.street import courier, hire, load, order

PAST = [date(2026, 1, 5) + timedelta(7 * week + day) for week in range(2) for day in range(5)]
START = date(2026, 1, 19)
NORTH = {f"{side}{n}": sign * (2 + n) for side, sign in (("n", 1), ("s", -1)) for n in range(6)}
HAS = {name: "ida" if name[0] == "n" or name == "s0" else "jo" for name in NORTH}


def van(name, **columns):
    return courier(name, **{"capacity": 8} | columns)


def orders(day, has=None):
    return [
        order(name, north, date=day, customer_id=name, service_minutes=5)
        | ({"served_by": has[name]} if has else {})
        for name, north in NORTH.items()
    ]


def with_history(depot, has=HAS, **settings):
    depot.configure(travel__speed_kmh="60", **settings)
    hire(depot, van("ida"), van("jo"))
    load(depot, *(row for day in PAST for row in orders(day, has)), name="past.csv")
    load(depot, *orders(START), *orders(START + timedelta(1)))
    return depot


def usual(depot):
    return dict(depot.rows("select customer_id, courier_id from usual_couriers"))


def driven(depot, day=START):
    tasks.schedule(depot.root, day)
    query = f"select customer_id, courier_id from schedule_stops where date = '{day}'"
    return dict(depot.rows(query))
