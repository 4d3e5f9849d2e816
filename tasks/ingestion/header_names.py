"""How headers may name each column, in the meanings of reading/vocabulary.py.

A question mark stands for words that we do not know.
"""

from rvrp.tasks.ingestion.reading.words import Wording

_UNITS = "min unit"
_AT_A_STOP = f"window time delivery service customer order location stop planned arrival {_UNITS}"
_AT_WORK = f"shift work service time hours window courier vehicle {_UNITS}"
_OF_A_STOP = "customer delivery location stop order geo unit"
_OF_A_DEPOT = "depot start location courier vehicle geo unit"
_AMOUNTS = "load weight pack mass total charge goods"

REQUEST_WORDINGS = {
    "date": Wording(
        "date delivery|service|planned|route|stop, date time delivery|planned",
        "date, date time, date latest, planned, date order",
        "delivery service planned unit",
    ),
    "request_id": Wording("order id", "order, delivery id", "order"),
    "customer_id": Wording("customer id", "customer, location id", "customer delivery"),
    "lat": Wording("lat, lat end", "breadth, lat ?", _OF_A_STOP),
    "lon": Wording("lon, lon end", "length, lon ?", _OF_A_STOP),
    "coordinates": Wording("lat lon, geo", "location", _OF_A_STOP),
    "earliest": Wording(
        "earliest, earliest start, start window|hours|complete, window min, open, open hours, "
        "open start, open start hours",
        "start, work start",
        _AT_A_STOP,
    ),
    "latest": Wording(
        "latest, latest start|end, end window|hours|complete, window max, close, close hours, "
        "open end, open end hours, complete|delivery|arrival|latest by",
        "end, work end",
        _AT_A_STOP,
    ),
    "window": Wording(
        "window, window hours, window start end, delivery hours", "hours, delivery time", _AT_A_STOP
    ),
    "service_minutes": Wording(
        "duration, service time|min|unit, stop|location time|min|unit",
        "",
        f"service stop delivery location order time planned actual total {_UNITS}",
    ),
    "demand": Wording(
        "load|weight|pack|mass", "", f"{_AMOUNTS} order delivery planned volume unit"
    ),
    "priority": Wording("priority", "", "order delivery customer stop"),
    "pinned_to": Wording("assigned, fixed courier", "courier", "end courier vehicle id name"),
    "skills": Wording("skill, vehicle|required types", "types", "required courier vehicle"),
    "served_by": Wording("served by, served|actual courier", "", "courier id name"),
    "served_order": Wording("served|actual sequence", "", "stop id"),
    "served_at": Wording(
        "served time, actual time|arrival|start", "served", "time delivery service start unit"
    ),
}

COURIER_WORDINGS = {
    "courier_id": Wording(
        "courier id", "courier name, courier, vehicle id, name, vehicle name, vehicle"
    ),
    "depot_lat": Wording("lat", "breadth, lat ?", _OF_A_DEPOT),
    "depot_lon": Wording("lon", "length, lon ?", _OF_A_DEPOT),
    "coordinates": Wording("lat lon, geo", "depot|location", _OF_A_DEPOT),
    "shift_start": Wording(
        "start shift|work, earliest", "start, departure, open", f"{_AT_WORK} start"
    ),
    "shift_end": Wording(
        "end shift|work, latest", "end, close, arrival latest|by", f"{_AT_WORK} end"
    ),
    "shift": Wording("shift, work time|hours", "hours|window", _AT_WORK),
    "capacity": Wording(
        "capacity, max load|weight|pack|mass", "load", f"{_AMOUNTS} vehicle max volume unit"
    ),
    "depot_id": Wording("depot id"),
    "skills": Wording("skill", "types", "courier vehicle"),
    "weekdays": Wording("weekday, work days", "days", "work days"),
    "days_off": Wording("off", "", "days date"),
    "break_minutes": Wording("break", "", f"duration time {_UNITS}"),
    "break_earliest": Wording("break start|earliest", "", f"start window time {_UNITS}"),
    "break_latest": Wording("break end|latest", "", f"end window time {_UNITS}"),
}

MATRIX_WORDINGS = {
    "from": Wording("start", "", "id location"),
    "to": Wording("end", "", "id location"),
    "minutes": Wording("duration|time|min|unit", "", _UNITS),
}
