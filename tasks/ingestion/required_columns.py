"""Which columns a file must have."""

from collections.abc import Sequence

from rvrp.findings import RefusedError, refusal
from rvrp.tasks.ingestion.columns import Is
from rvrp.tasks.ingestion.context import Context
from rvrp.tasks.ingestion.layouts import Layout
from rvrp.tasks.ingestion.schemas import COURIERS, CUSTOMERS, REQUESTS
from rvrp.tasks.workspace import setting_line, some_of

_OTHER_WAYS = {
    "date": "give --date, ",
    "lat": "load the places with --customers FILE, ",
    "depot_lat": "load the places with --depots FILE, ",
}


def lacking(layout: Layout, missing: Sequence[str], more: str = "") -> RefusedError:
    found = some_of([header[:40] for header in layout.table.cells.columns], 40)
    message = f"it has no column for {', '.join(missing)}. Its columns are {found}.{more}"
    line = setting_line("ingest.columns", layout.mapped(missing[0], "your header"))
    other = _OTHER_WAYS.get(missing[0], "") if layout.schema in (REQUESTS, COURIERS) else ""
    remedy = f"Add it, {other}or map it in rvrp.toml: {line}"
    return refusal("missing_column", message, layout.table.name, None, remedy)


def require_enough(layout: Layout, context: Context) -> bool:
    """Refuse a file that lacks a column. Returns whether it may be one that only updates."""
    schema, has = layout.schema, set(layout.columns.values())
    has.update(end for *ends, both in schema.spans if both in has for end in ends)
    if schema is REQUESTS and (context.day or has & {"earliest", "latest"}):
        has.add("date")
    if schema is COURIERS and {"courier_id", "date"} <= has:  # the usual rows may give the rest
        return False
    needed = [name for name, own in schema.columns.items() if Is.REQUIRED in own.flags]
    prefix, by_id = (
        next(iter(schema.places), ""),
        "depot_id" if schema is COURIERS else "customer_id",
    )
    place = {name.removeprefix(prefix) for name in has if name.startswith(prefix)}
    if not schema.places or "coordinates" in place:
        pass
    elif place & {"lat", "lon"}:
        needed += [f"{prefix}lat", f"{prefix}lon"]
    elif (
        schema is REQUESTS
        and not context.needs_places
        and has & {"request_id", by_id} != {"request_id"}
    ):
        needed.append(by_id)
    elif "request_id" in has and set(needed) <= has:
        return True
    elif context.needs_places and schema is not CUSTOMERS and "request_id" not in has:
        is_given = place & {"address", "street"} or (by_id in has and len(context.listed))
        needed += [] if is_given else [f"{prefix}lat", f"{prefix}lon"]
    if missing := [name for name in needed if name not in has]:
        raise lacking(layout, missing)
    return False
