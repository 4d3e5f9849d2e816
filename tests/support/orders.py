"""A few orders, as text, for tests of what happens to them."""

from datetime import date

from rvrp import tasks

DAY, NEXT_DAY = date(2026, 2, 3), date(2026, 2, 4)
HEADER = "date,request_id,customer_id,lat,lon,latest,service_minutes,demand,note\n"
A, B, C, D = (
    f"2026-02-03,SO{n},shop {name},52.3{n},4.9,12:00,10,{n},gate {name}\n"
    for n, name in enumerate("ABCD", start=1)
)
FLEET = "courier_id,lat,lon,shift,capacity\nida,52.3,4.9,08:00-17:00,{}\n"
ONE_RESULT = {"served_by": "ida", "served_order": "1", "served_at": "09:00"}
STATE = "select * exclude (file, line, run_id) from requests order by all"


def on(day, *rows):
    return "".join(rows).replace(str(DAY), str(day))


def result(day, request_id, column):
    return f"date,request_id,{column}\n{day},{request_id},{ONE_RESULT[column]}\n"


def ids(depot, day=DAY):
    return depot.column(f"select request_id from requests where date = '{day}' order by all")


def said(summary):
    return "\n".join(summary.lines + summary.warnings)


def route(depot):
    """A, B and C in one van's route on DAY, from a plan that knows A's and B's customers."""
    depot.hire(FLEET.format(6))
    depot.ingest(HEADER + on("2026-02-02", A, B).replace("SO", "PO") + A + B + C, "orders.csv")
    tasks.plan(depot.root, DAY)
    tasks.schedule(depot.root, DAY)
    return depot
