"""Every column of every input table: its kind, its headers, what it means, and its checks.

Wordings use the meanings of reading/vocabulary.py, with ? for a word that we do not know. Of two
columns that a header fits, the first takes it. docs/columns.md is written from this file.
"""

import pandera.polars as pa
import polars as pl

from rvrp.tasks.ingestion.columns import FINITE, Is, Kind, Schema, between, check, column
from rvrp.tasks.ingestion.reading.words import EMAIL, NOTES

RESULTS = ("served_by", "served_order", "served_at")
_UNITS = "min hour unit"
_WHOSE = "customer store firm delivery location stop"
_AT_A_STOP = f"window time service order planned arrival {_WHOSE} {_UNITS}"
_AT_WORK = f"shift work service time hours window courier vehicle {_UNITS}"
_AMOUNTS = "demand|load|quantity|count|weight|pack|mass|volume"
_OF_LOADS = f"{_AMOUNTS.replace('|', ' ')} total charge goods unit another"
_FROM = "pickup|start|sender|origin"
_WHOLE = check(
    lambda v: v.is_finite() & (v >= 1) & (v == v.floor()), "should be a whole number from 1"
)
_LIMIT = check(lambda v: v.is_finite() & (v > 0), "should be above zero, or empty for no limit")
_MARK = Is.CARRIED | Is.SEVERAL


def _room_for_a_break() -> pl.Expr:
    """The minutes of the break's window, over midnight with the shift, or else half the shift."""
    start, end, first, last = map(
        pl.col, ("shift_start", "shift_end", "break_earliest", "break_latest")
    )
    is_night = end < start
    opens = pl.max_horizontal(start, first + 1440 * (is_night & (first <= end)))
    closes = pl.min_horizontal(end + 1440 * is_night, last + 1440 * (is_night & (last <= start)))
    room = (closes - opens).clip(0) / (1 + (first.is_null() & last.is_null()))
    return pl.when(start.is_not_null() & end.is_not_null()).then(room)


# fmt: off
def _place(prefix: str, whose: str, beside: str, example: str, about: str) -> dict[str, pa.Column]:
    """The columns of a place. Its headers have one of the meanings in `whose`, if it has any."""
    is_somewhere = check(lambda lon: (lon != 0) | (pl.col(f"{prefix}lat") != 0),
        "(0, 0) is what a failed address look-up gives; fill in the coordinates")
    weak = "" if whose else "location|stop|depot|address|city"
    return {prefix + name: own for name, own in {
        "lat": column(Kind.DEGREES,
            f"lat {whose}; breadth {whose}, lat ? {whose}; geo unit {beside}",
            f"{example} latitude", f"{about} In degrees.", between(-90, 90)),
        "lon": column(Kind.DEGREES,
            f"lon {whose}; length {whose}, lon ? {whose}; geo unit {beside}",
            f"{example} lng", "Its longitude.", between(-180, 180), is_somewhere),
        "coordinates": column(Kind.PLACE,
            f"lat lon {whose}, geo {whose}; {weak or f'location {whose}'}; geo unit {beside}",
            f"{example} GPS", "Both in one cell."),
        "address": column(Kind.TEXT, f"address {whose};; street line {beside}",
            f"{example} address",
            "[Places a row](maps.md#addresses) that has no coordinates.", Is.NUMBERED),
        "street": column(Kind.TEXT, f"street {whose};; name line {beside}", f"{example} street",
            "Part of the address.", Is.NUMBERED),
        "number": column(Kind.TEXT, f"house {whose}, street id {whose}; id {whose}; id {beside}",
            f"{example} house number", "Part of the address.", Is.LABEL),
        "postcode": column(Kind.TEXT, f"postcode {whose};; id address {beside}", f"{example} ZIP",
            "Part of the address.", Is.LABEL | Is.CARRIED),
        "city": column(Kind.TEXT, f"city {whose};; name address {beside}", f"{example} town",
            "Part of the address.", Is.LABEL | Is.CARRIED),
    }.items()}


_EARLIEST = column(Kind.TIME,
    "earliest time|window, earliest start, start window|hours|complete, window min, open start, "
    f"open start hours; earliest, open, start, work start; {_AT_A_STOP}",
    "Time window from, open, completeAfter", "Service starts no earlier.", Is.NUMBERED)
_LATEST = column(Kind.TIME,
    "latest time|window|delivery, latest start|end, end window|hours|complete, window max, "
    "close hours, open end, open end hours, complete|delivery|arrival|latest by; "
    f"latest, close, end, work end; {_AT_A_STOP}",
    "Time window to, close, Deliver by", "Starting after this is lateness.", Is.NUMBERED)
_WINDOW = ("window, window hours, window start end, delivery|open hours, open time hours; "
    f"hours, delivery time; {_AT_A_STOP}")
_OF_A_STOP = {
    **_place("", "", f"{_WHOSE} order end", "Delivery", "Where it is."),
    "company": column(Kind.TEXT, f"firm, store name; store; name {_WHOSE}", "Firma",
        "The name to show, before any other.", Is.LABEL),
    "name": column(Kind.TEXT, f"name customer, name; customer; {_WHOSE} end", "Nom du client",
        "The customer's name.", Is.LABEL),
    "first_name": column(Kind.TEXT, f"given;; contact {_WHOSE}", "Vorname", "Part of it.",
        Is.LABEL),
    "last_name": column(Kind.TEXT, f"family;; contact {_WHOSE}", "Surname", "Part of it.",
        Is.LABEL),
    "contact": column(Kind.TEXT, f"contact;; name {_WHOSE}", "Ansprechpartner",
        "The name to show where there is no other.", Is.LABEL),
    "phone": column(Kind.TEXT, f"phone, contact id;; id contact home work fixed which {_WHOSE}",
        "Mobile, Telefon", "Numbers for the driver to call.", Is.LABEL | Is.SEVERAL),
    "service_minutes": column(Kind.DURATION,
        "duration, service time|min|unit|hour, stop|location time|min|unit; service; "
        f"service stop delivery location order time planned actual total {_UNITS}",
        "Duration, Time at stop",
        "Where it is empty, it is [estimated](method.md#unknown-service-times)."),
    "priority": column(Kind.PRIORITY, "priority;; order delivery customer stop", "Prio",
        "By default 0. When the day does not fit, the lowest are late first, and left out first."),
    "pinned_to": column(Kind.TEXT, "assigned, fixed courier; courier; end courier vehicle id name",
        "Assigned to", "The only courier who may serve it."),
    "skills": column(Kind.LIST, "skill, vehicle|required types; types; required courier vehicle",
        "Required skills", "Its courier must have them all. Case is ignored."),
}

REQUESTS = Schema("requests", pa.DataFrameSchema({
    "date": column(Kind.DATE,
        "date delivery|service|planned|route|stop, day delivery|service|planned|route|stop, "
        "date time delivery|planned, date; day, date time, date latest, planned, date order; "
        "delivery service planned unit", "Delivery Date, Lieferdatum",
        "The day of service. Without it, `--date` gives it, or else windows that are timestamps.",
        Is.REQUIRED),
    "request_id": column(Kind.TEXT, "order id; order, delivery id, name", "Order ID, Ordernummer",
        "It settles [which order is which](orders.md)."),
    "customer_id": column(Kind.TEXT,
        "customer id, customer, location id; store id, store; customer delivery",
        "Customer, Code client", "Without it the place, to four decimals, is the customer."),
    **_OF_A_STOP,
    "earliest": _EARLIEST,
    "latest": _LATEST,
    "window": column(Kind.SPAN, _WINDOW, "Time Windows, opening_hours",
        "Both in one cell, or several: `09:00-12:00;14:00-17:00`.", Is.NUMBERED),
    "demand": column(Kind.LOAD,
        f"{_AMOUNTS.removesuffix('|volume')}; volume; {_OF_LOADS} order delivery planned item",
        "Weight, Load, Cantidad",
        "What is delivered. With no quantity at all, the load is [unknown](uncertainty.md#loads)."),
    "pickup": column(Kind.LOAD, f"pickup {_AMOUNTS}; pickup; {_OF_LOADS} planned",
        "Collection weight", "What is collected. It stays on board until the trip ends."),
    "stop_type": column(Kind.PICKUP, "; type; order stop delivery", "Order type",
        "Where it says pick-up, the `demand` is collected.", Is.CARRIED),
    "pair": column(Kind.TEXT, "pair;; id", "Pair ID",
        "Of two requests of a day that share it, the one with a pick-up comes first on the same "
        "trip. Both are served, or neither."),
    "ready_at": column(Kind.TIME, "", "",
        "Its goods are not loaded before then. A timestamp of an earlier day counts as empty."),
    **_place("from_", _FROM, "", "Pickup",
    "Where its goods are [collected first](input.md#pairs)."),
    "from_name": column(Kind.TEXT, f"sender, name|firm|contact {_FROM};; name", "Pickup name",
        "The name to show there.", Is.LABEL),
    "from_phone": column(Kind.TEXT, f"phone {_FROM};; id", "Sender phone", "Its phone.", Is.LABEL),
    "from_earliest": column(Kind.TIME, "pickup start|earliest;; window time", "Pickup from",
        "The start of its window."),
    "from_latest": column(Kind.TIME, "pickup end|latest|by;; window time", "Pickup by", "The end."),
    "from_window": column(Kind.SPAN, "pickup window;; time", "Pickup window", "Both in one cell."),
    "item": column(Kind.TEXT, "item;; id name line ?", "SKU, Lineitem name",
        "It shows that an order has [a row for each item](input.md#one-row-for-each-item).",
        _MARK | Is.LABEL),
    "status": column(Kind.TEXT, "status; state; order delivery stop", "Order status",
        "Some [are not routed](input.md#rows-that-are-not-routed).", _MARK),
    "cancelled": column(Kind.TEXT, "cancelled|inactive;; order delivery stop date time status",
        "Cancelled at", "With a yes or a date, it is not routed.", _MARK),
    "active": column(Kind.TEXT, "active;; order delivery stop status", "Enabled",
        "With a no, it is not routed.", _MARK),
    "served_by": column(Kind.TEXT, "served by, served|actual courier;; courier id name",
        "Delivered by", "Who really came. A plan keeps [those rounds](rounds.md)."),
    "served_order": column(Kind.NUMBER, "served|actual sequence;; stop id", "Actual sequence",
        "Its place in the real route, which backtests compare with.", FINITE),
    "served_at": column(Kind.TIME,
        "served time, actual time|arrival|start; served; time delivery service start unit",
        "Delivered at",
        "The real start. [Driving times](uncertainty.md#driving) are learnt from it."),
    "served_demand": column(Kind.LOAD, "served|actual demand", "Actual demand",
        "What was really delivered."),
    "served_pickup": column(Kind.LOAD, "served|actual pickup", "Actual pickup",
        "What was really collected."),
}), ("date", "request_id"), ("", "from_"),
    (("earliest", "latest", "window"), ("from_earliest", "from_latest", "from_window")))

CUSTOMERS = Schema("customers", pa.DataFrameSchema({
    "customer_id": column(Kind.TEXT, "customer|store|location id, id, customer; store; customer",
        "Customer No", "As the orders give it.", Is.REQUIRED),
    **_OF_A_STOP,
    "email": column(Kind.TEXT, EMAIL, "E-Mail", "For [notices](uncertainty.md#promises).",
        Is.LABEL),
    "notes": column(Kind.TEXT, NOTES, "Delivery instructions", "For the driver's sheet.",
        Is.LABEL | Is.SEVERAL),
    "opening_hours": column(Kind.OPENING, _WINDOW, "Öffnungszeiten, Delivery hours",
        "As in `Mo-Fr 08:00-12:00,14:00-17:00; Sa 08:00-12:00`. On other days the customer is "
        "shut. Hours with no weekdays hold for all."),
    "earliest": _EARLIEST,
    "latest": _LATEST,
}), ("customer_id",), ("",))

COURIERS = Schema("couriers", pa.DataFrameSchema({
    "courier_id": column(Kind.TEXT,
        "courier id, courier, courier name, vehicle id, id, name, vehicle name, vehicle, "
        "vehicle type", "Driver", "The courier.", Is.REQUIRED),
    "count": column(Kind.NUMBER, "count|amount|quantity, id vehicle total;; vehicle work",
        "Amount, Number of vehicles", "So many alike, named `van-1`, `van-2` and so on.",
        check(lambda v: v.is_between(0, 1000) & (v == v.floor()), "should be a count up to 1000")),
    **_place("depot_", "", "depot start origin home location courier vehicle", "Start",
        "Where the route starts and, by default, ends."),
    "depot_id": column(Kind.TEXT, "depot id; depot; assigned home start name", "Assigned depot",
        "Its name in the [list of depots](input.md#customers-and-depots), or in a matrix file, "
        "where the default is `depot`."),
    "shift_start": column(Kind.TIME,
        f"start shift|work, earliest; start, departure, open; start {_AT_WORK}", "Start time",
        "The courier [leaves](method.md#departures) then or later.", Is.REQUIRED),
    "shift_end": column(Kind.TIME,
        f"end shift|work, latest; end, close, arrival latest|by; end {_AT_WORK}", "End time",
        "The courier is back by then.", Is.REQUIRED,
        between(0, 1440, "should be between 00:00 and 24:00"),
        check(lambda end: end != pl.col("shift_start"), "should not equal shift_start")),
    "shift": column(Kind.SPAN, f"; work time|hours, shift, hours|window; {_AT_WORK}",
        "Working hours", "Both in one cell."),
    "capacity": column(Kind.LOAD,
        f"capacity, max {_AMOUNTS}; load|weight|pack|volume; {_OF_LOADS} vehicle max",
        "Max load, Nutzlast", "By default unlimited. See [kinds of load](input.md#kinds-of-load)."),
    "skills": column(Kind.LIST, "skill; types; courier vehicle", "Capabilities",
        "As in `cold;lift`."),
    "weekdays": column(Kind.WEEKDAYS, "weekday, work days; days; work days", "Working days",
        "By default all. `Mon;Wed`, `Mon-Fri`, or numbers with Monday as 1."),
    "days_off": column(Kind.DATES, "off;; days day date", "Holidays",
        "Dates and ranges: `2026-01-05;2026-02-02..2026-02-06`."),
    "date": column(Kind.DATE, "", "",
        "The row holds for this day alone, in place of the usual one."),
    "vehicle": column(Kind.TEXT, "", "", "The van's name, for the sheet.", Is.LABEL),
    "replaces": column(Kind.TEXT, "", "", "The courier whose round this one takes over."),
    "break_minutes": column(Kind.DURATION, f"break;; duration length time {_UNITS}", "Lunch",
        "One break a day. Without this column, the break fills its window.",
        check(lambda v: (v >= 0) & (v <= _room_for_a_break()),
            "should fit between break_earliest and break_latest, within the shift")),
    "break_earliest": column(Kind.TIME, f"break start|earliest;; start window time {_UNITS}",
        "Break start", "With no window, the break falls [within the work](method.md#the-problem)."),
    "break_latest": column(Kind.TIME, f"break end|latest;; end window time {_UNITS}", "Break end",
        "The whole break lies before this."),
    "break_window": column(Kind.SPAN, "break window; break; time", "Lunch window",
        "Both in one cell."),
    "max_trips": column(Kind.NUMBER, "max trip, trip;; count day", "Trips",
        "Trips from the depot in a day; by default 1.", _WHOLE),
    "reload_minutes": column(Kind.DURATION, f"reload time|duration|min;; {_UNITS}", "Reload time",
        "The time at the depot between two trips; by default 0."),
    **_place("end_", "end", "depot location route", "End", "Where the route ends."),
    "end_id": column(Kind.TEXT, "end depot;; id", "End depot",
        "A `depot_id`, or a name in the matrix."),
    "returns": column(Kind.FLAG, "arrival end depot", "Return to depot",
        "By default yes. With no, the route ends at its last stop."),
    "max_duty_minutes": column(Kind.DURATION,
        f"max shift|time|duration|hours;; shift route time duration hours {_UNITS}", "max_time",
        "The most time from leaving to the route's end.", _LIMIT),
    "max_work_minutes": column(Kind.DURATION, f"max work;; time duration hours {_UNITS}",
        "Max working time", "The most work before the break, and after it; with no break, in the "
        "whole day. Driving, service and loading are work, and waiting is not.", _LIMIT),
    "max_stops": column(Kind.NUMBER, "max stop|order|delivery;; count day route", "Max orders",
        "The most stops in a day.", _WHOLE),
    "max_km": column(Kind.DISTANCE,
        "max distance|km|mile, distance km|mile;; km mile unit day route",
        "Max distance, range_km",
        "The most kilometres in a day, such as an electric van's.", _LIMIT),
    "fixed_cost": column(Kind.NUMBER, "fixed cost, cost day;; vehicle day", "Cost per day",
        "For a day with any stop. Give costs for all couriers, or for none."),
    "cost_per_km": column(Kind.NUMBER, "cost km;; distance", "costo_km", "For driving."),
    "cost_per_hour": column(Kind.NUMBER, "cost hour|hours", "Hourly rate", "For duty."),
    "speed_factor": column(Kind.NUMBER, "", "",
        "By default 1; 0.5 is half as fast. For all couriers at some hours, set `travel.rush`.",
        between(0.01, 10, "should be from 0.01 to 10; 0.5 is half as fast")),
    "status": column(Kind.TEXT, "status; state; courier vehicle", "Driver status",
        "One who is inactive, sick or on leave is left out.", _MARK),
    "cancelled": column(Kind.TEXT, "cancelled|inactive;; courier vehicle date time status",
        "Inactive", "With a yes or a date, the courier is left out.", _MARK),
    "active": column(Kind.TEXT, "active; work; courier vehicle status", "Enabled",
        "With a no, the courier is left out.", _MARK),
}), ("courier_id",), ("depot_", "end_"),
    (("shift_start", "shift_end", "shift"), ("break_earliest", "break_latest", "break_window")),
    may_reject_rows=False)

DEPOTS = Schema("depots", pa.DataFrameSchema({
    "depot_id": column(Kind.TEXT, "depot id, id, depot, depot name, name", "Warehouse",
        "As the fleet names it.", Is.REQUIRED),
    **_place("", "", "depot location", "Depot", "Where it is."),
}), ("depot_id",), ("",), may_reject_rows=False)

MATRIX = Schema("matrix", pa.DataFrameSchema({
    "from": column(Kind.TEXT, "start|origin;; id location", "origin", "An id.", Is.REQUIRED),
    "to": column(Kind.TEXT, "end|stop;; id location", "destination", "An id.", Is.REQUIRED),
    "minutes": column(Kind.DURATION,
        f"duration|time|min|unit|hour|hours, travel;; travel time {_UNITS}",
        "travel_time, seconds", "The driving time. Where it is empty, there is no way."),
    "km": column(Kind.DISTANCE, "km|mile, distance unit;; distance travel", "distance_km",
        "The distance."),
}), ("from", "to"), may_reject_rows=False)

SCENARIOS = Schema("scenarios", pa.DataFrameSchema({
    "scenario": column(Kind.TEXT, "? id, day|date", "", "The scenario.", Is.REQUIRED),
    "customer": column(Kind.NUMBER, "customer;; id", "", "The customer's number.", Is.REQUIRED),
    "demand": column(Kind.NUMBER, "demand|load|weight|quantity", "", "Its demand there."),
    "deviation": column(Kind.NUMBER, "", "", "The difference from its nominal demand.", FINITE),
}), ("scenario", "customer"), may_reject_rows=False)
# fmt: on

TABLES = {schema.name: schema for schema in (DEPOTS, COURIERS, CUSTOMERS, REQUESTS)}
MAPPABLE = (*TABLES.values(), MATRIX, SCENARIOS)
