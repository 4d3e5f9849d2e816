"""Unread columns that may carry a rule, going by their names and their cells."""

from collections.abc import Collection, Iterator, Mapping

from rvrp.tasks.ingestion import headers, quantities
from rvrp.tasks.ingestion.columns import Is, Kind, Schema
from rvrp.tasks.ingestion.reading.shapes import Shape, shares_of
from rvrp.tasks.ingestion.reading.table import Table
from rvrp.tasks.ingestion.reading.words import meanings_of
from rvrp.tasks.workspace import IngestSettings, setting_line

# A meaning that makes any header look like a rule, and the columns that could read it.
_RULES = {
    "window": "window shift opening_hours",
    "break": "break_minutes",
    "duration": "service_minutes",
    "capacity": "capacity",
    "weight": "demand capacity",
    "volume": "demand capacity",
    "priority": "priority",
    "assigned": "pinned_to",
    "skill": "skills",
    "weekday": "weekdays opening_hours",
    "pickup": "",
    "max": "",
}
# Over numbers, these suggest a column that the file seems to lack.
_AMOUNTS = {
    "demand": {"load", "demand", "quantity", "pack", "mass"},
    "service_minutes": {"service", "time", "min"},
    "fixed_cost": {"cost"},
}
_KINDS: dict[Shape, tuple[Kind, ...]] = {
    "time": (Kind.TIME,),
    "span": (Kind.SPAN, Kind.OPENING),
    "duration": (Kind.DURATION,),
}


def suspects(table: Table, schema: Schema, unread: list[str], taken: set[str]) -> dict[str, str]:
    """By header, the column that could read it; empty for a rule that we have no column for."""
    found: dict[str, str] = {}
    for header in unread:
        name = _suspect(header, table, schema, taken | set(found.values()))
        if name is not None:
            found[header] = (
                quantities.described_by(header, name) if name in quantities.FAMILIES else name
            )
    return found


def _suspect(header: str, table: Table, schema: Schema, taken: set[str]) -> str | None:
    shares, meanings = shares_of(table.cells[header]), meanings_of(header)
    if not shares:
        return None
    for _, _, name, fit, _ in headers.candidates(header, schema):
        kind, _, _, flags = schema[name]
        is_a_rule = kind not in (Kind.TEXT, Kind.DEGREES, Kind.PLACE) and not name.startswith(
            "from_"
        )
        if name == "pinned_to" or (is_a_rule and not fit.is_weak and Is.REQUIRED not in flags):
            return name
    for kinds in (kinds for shape, kinds in _KINDS.items() if shares[shape] >= 80):
        names = [name for name, own in schema.columns.items() if own.kind in kinds]
        names = (
            names[1:]
            if Kind.TIME in kinds and meanings & {"end", "latest", "close", "max"}
            else names
        )
        return next((name for name in names if name not in taken), "")
    for names in (own.split() for meaning, own in _RULES.items() if meaning in meanings):
        return next((name for name in names if name in schema.columns), "")
    lacking = (
        name
        for name in _AMOUNTS
        if name in schema.columns and not any(own.startswith(name) for own in taken)
    )
    if amounts := [
        name for name in lacking if meanings & _AMOUNTS[name] and shares["number"] >= 80
    ]:
        return amounts[0]
    return "skills" if meanings >= {"vehicle", "type"} and "request_id" in schema.columns else None


def warnings(
    found: Mapping[str, str], barred: Collection[str], settings: IngestSettings
) -> Iterator[tuple[str, str]]:
    """A message and a remedy for each of the `suspects` that the settings do not leave unread."""
    mapping = dict(settings.columns)  # it grows, so that the last line reads both ends of a window
    for header, name in found.items():
        if name not in barred and name.partition("_")[0] not in barred:
            mapping |= {name: header} if name else {}
            how = f"To read it as {name}, set {setting_line('ingest.columns', mapping)}. "
            quiet = setting_line("ingest.unread", [*settings.unread, header])
            message = f"column '{header}' looks like a rule, but routes do not obey it."
            yield message, f"{how if name else ''}To silence this, set {quiet}"
