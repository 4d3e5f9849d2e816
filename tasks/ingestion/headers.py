"""Proposing which of a file's headers is read as which of our columns."""

import re
from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache
from itertools import groupby, takewhile
from typing import NamedTuple

from rvrp.findings import refusal
from rvrp.tasks.ingestion import quantities
from rvrp.tasks.ingestion.columns import Is, Kind, Schema
from rvrp.tasks.ingestion.context import Context
from rvrp.tasks.ingestion.reading import choices, words
from rvrp.tasks.ingestion.reading.calendars import read_weekdays
from rvrp.tasks.ingestion.reading.shapes import sample_of, shares_of
from rvrp.tasks.ingestion.reading.table import Table
from rvrp.tasks.ingestion.reading.words import Fit, meanings_of, plain
from rvrp.tasks.ingestion.schemas import REQUESTS
from rvrp.tasks.workspace import IngestSettings, setting_line

OWN_NAME, STRONG, WEAK, SLIP = range(4)
ADDRESS_PARTS = ("address", "street", "number", "postcode", "city")
# Whose address it is, the surest first. A billing address fits no wording.
_OWNERS = ("delivery", "stop", "end", "depot", "start", "", "customer", "store", "location", "home")
# In Circuit's and Onfleet's files, Driver is a pin. Elsewhere it may as well be a result.
_BESIDE_A_PINNED_DRIVER = {"timeatstop", "completeafter", "completebefore", "recipientname"}
_OF_TIME = {"time", "window", "hours", "min", "hour", "unit", "open", "close", "complete", "shift"}


class Candidate(NamedTuple):
    """A column that a header may name. The least is the surest."""

    tier: int
    position: int  # of the column in its schema
    name: str
    fit: Fit
    header: str


class Proposal(NamedTuple):
    columns: dict[str, str]  # by header, ours
    slips: list[Candidate]
    tie: list[Candidate]  # headers that fit one column equally well


@lru_cache(maxsize=4096)
def candidates(header: str, schema: Schema) -> list[Candidate]:
    found = []
    for position, name in enumerate(schema.columns):
        if own := _fit(header, name, schema):
            found.append(Candidate(own[0], position, *own[1:], header))
    return sorted(found)


def _fit(header: str, name: str, schema: Schema) -> tuple[int, str, Fit] | None:
    kind, wording, _, flags = schema.columns[name]
    best, number = Fit(False, -1, False), words.number_in(header)
    numbered = f"{name}_{number}" if number and Is.NUMBERED in flags else name
    if plain(header) == plain(numbered):
        return OWN_NAME, numbered, best
    if kind is Kind.LOAD and (named := quantities.named_by(header, name)):
        is_plain = named == header or words.UNKNOWN not in meanings_of(header)
        return (OWN_NAME if is_plain else WEAK), named, best
    if kind is Kind.LOAD:
        numbered = quantities.described_by(header, name)
    for has_slips in (False, True)[: 1 if Is.LABEL in flags else 2]:
        meanings = meanings_of(header, with_slips=has_slips)
        if fit := words.fit(
            wording, meanings - {"another"} if flags & (Is.NUMBERED | Is.SEVERAL) else meanings
        ):
            tier = SLIP if has_slips else WEAK if fit.is_weak else STRONG
            return tier, numbered, best if kind is Kind.LOAD else fit
    if plain(words.without_brackets(header)) == plain(name):
        return STRONG, name, Fit(False, len(wording), False)
    is_slip = Is.LABEL not in flags and words.is_slip_of(plain(header), plain(name))
    return (SLIP, name, best) if is_slip else None


def names_in(headers: Collection[str], schema: Schema) -> set[str]:
    """The columns that these headers name, without a look at the cells."""
    found = (candidates(header, schema)[:1] for header in headers)
    return {own.name for best in found for own in best if own.tier < SLIP}


def is_without_orders(table: Table) -> bool:
    """Whether it is an export of orders that has only its header."""
    telling = {"lat", "coordinates", "address", "street", "customer_id"}
    return table.cells.is_empty() and bool(names_in(table.cells.columns, REQUESTS) & telling)


def propose(
    table: Table,
    schema: Schema,
    decided: Mapping[str, str],
    barred: Collection[str],
    context: Context,
) -> Proposal:
    """Give columns to the headers that are not `decided`. No header gets one that is `barred`."""

    def is_allowed(own: Candidate) -> bool:
        return own.name not in barred and schema.declared(own.name) not in barred

    found = {header: name for header, name in decided.items() if name}
    slips, tie = list[Candidate](), list[Candidate]()
    open_ones = [
        own
        for header in table.cells.columns
        for own in takewhile(is_allowed, candidates(header, schema))
        if header not in decided
    ]
    for (_, _, name), group in groupby(_in_turn(open_ones), lambda own: own[:3]):
        is_one, free = (
            Is.SEVERAL not in schema[name].flags,
            (c for c in group if c.header not in found),
        )
        if is_one and name in found.values():
            continue
        fitting = [own for own in free if _is_borne_out(own, table, schema, found, context)]
        fitting.sort(key=lambda own: (not table.cells[own.header].count(), own.fit))
        filled = [own for own in fitting if table.cells[own.header].count()]
        equals = [own for own in filled if own.fit == filled[0].fit]
        if is_one and len(equals) > 1 and Is.LABEL not in schema[name].flags:
            tie = tie or equals
        for own in fitting[:1] if is_one else fitting:
            found[own.header] = name
            slips += [own] if own.tier == SLIP else []
    needless = set(_needless(set(found.values()), schema)) - set(decided.values())
    return Proposal({h: name for h, name in found.items() if name not in needless}, slips, tie)


def _in_turn(found: list[Candidate]) -> list[Candidate]:
    """Sort the candidates, and keep only the parts of one owner's address."""

    def owner(own: Candidate) -> int:
        return next((n for n, m in enumerate(_OWNERS) if m in meanings_of(own.header)), bare)

    def part(own: Candidate) -> str:
        return re.sub(r"^depot_|_\d+$", "", own.name)

    bare = _OWNERS.index("")
    owners = {owner(c) for c in found if part(c) in ADDRESS_PARTS[:2] and c.tier < SLIP}
    best = min(owners, default=bare)
    kept = {best} if bare in owners else {best, bare}
    # Vehicle names the courier where nothing else does.
    late = [c._replace(tier=WEAK) if c.name == "vehicle" else c for c in found]
    return sorted(c for c in late if part(c) not in ADDRESS_PARTS or owner(c) in kept)


def _needless(names: set[str], schema: Schema) -> Iterator[str]:
    for prefix in schema.places:
        lat, lon, both = (prefix + name for name in ("lat", "lon", "coordinates"))
        yield from [both] if {lat, lon} <= names else [lat, lon] if both in names else []
        if names.isdisjoint((prefix + "address", prefix + "street")):
            yield from (prefix + part for part in ADDRESS_PARTS)
            if prefix == "from_" and names.isdisjoint((lat, both)):
                yield from (name for name in names if name.startswith(prefix))


def _is_borne_out(
    own: Candidate, table: Table, schema: Schema, found: Mapping[str, str], context: Context
) -> bool:
    """Whether the cells agree with a header's words.

    Our own names always stand, and a strong fit does unless the cells are plainly of another kind.
    """
    cells, kind = sample_of(table.cells[own.header]), schema[own.name].kind
    if own.name in ("name", "request_id") and plain(own.header) == "name" and len(cells):
        return cells.str.contains(r"^#\S*\d$").all() == (own.name == "request_id")  # as shops do
    if own.tier == OWN_NAME or cells.is_empty():
        return own.tier <= STRONG
    is_weak = own.tier == WEAK or own.fit.is_weak
    if kind in (Kind.TEXT, Kind.LIST):
        return _suits_text(own, is_weak, table, found, context)
    shares, meanings = shares_of(cells), meanings_of(own.header)
    is_number = shares["number"] > 50 and not cells.is_in(["0", "1"]).all()
    if own.tier == STRONG:
        if kind in (Kind.DATE, Kind.DATES, Kind.FLAG, Kind.PRIORITY):
            return True
        return shares["date"] + shares["flag"] + shares["span"] * (kind is Kind.DURATION) < 80
    match kind:
        case Kind.TIME | Kind.SPAN | Kind.OPENING:
            is_beside_a_time = any(schema[name].kind is Kind.TIME for name in found.values())
            times = shares["span"] + (shares["time"] + shares["stamp"]) * (kind is Kind.TIME)
            speaks_of_time = bool(meanings & _OF_TIME) or Is.REQUIRED in schema[own.name].flags
            is_bare = is_number and kind is Kind.TIME and speaks_of_time
            return (times > 40 or is_bare) and not (
                kind is Kind.SPAN and is_beside_a_time and schema.may_reject_rows
            )
        case Kind.DATE:
            return shares["date"] + shares["stamp"] > 50
        case Kind.PLACE:
            return shares["place"] > 25
        case Kind.DEGREES:
            return shares["number"] > 50 and cells.str.contains(r"\d[.,]\d").any()
        case Kind.PICKUP:
            return None not in map(choices.is_pickup, cells)
        case Kind.WEEKDAYS:
            return shares["number"] < 100 and any(map(read_weekdays, cells))
    return own.tier == SLIP or shares["number"] + shares["duration"] > 50


def _suits_text(
    own: Candidate, is_weak: bool, table: Table, found: Mapping[str, str], context: Context
) -> bool:
    column, headers = table.cells[own.header], table.cells.columns
    cells, ours = sample_of(column), {name: header for header, name in found.items()}
    if own.name == "pinned_to":
        if is_weak and _BESIDE_A_PINNED_DRIVER.isdisjoint(map(plain, headers)):
            return False
        is_known = not context.couriers or column.is_in(context.couriers).any()
        return bool(is_known) and shares_of(cells)["flag"] < 100
    if not is_weak:
        return True
    match own.name:
        case "request_id":
            return cells.str.contains(r"\d").all() or cells.n_unique() == len(cells)
        case "customer_id":  # and not the store that the goods come from
            places = (ours.get(name) for name in ("lat", "coordinates", "address", "street"))
            return all(2 * column.n_unique() > table.cells[h].n_unique() for h in places if h)
        case "skills":
            skills = cells.str.to_lowercase().str.extract_all(r"[^|;,\s][^|;,]*").explode()
            return "courier_id" in ours or skills.is_in(context.skills).any()
        case "status" | "active":
            said = (
                choices.read_status(cell) != "routed" for cell in column.drop_nulls().unique()[:60]
            )
            return any(said) or shares_of(cells)["flag"] == 100
        case "depot_id":
            return shares_of(cells)["place"] == 0
    if own.name.endswith("number"):  # anywhere else than beside the street, it may count the rows
        street = ours.get(own.name.replace("number", "street"))
        is_beside = street and abs(headers.index(street) - headers.index(own.header)) == 1
        return bool(is_beside or (street and plain(own.header) == "number"))
    return cells.str.contains(r"\pL").any()


def chosen_table(tables: list[Table], schema: Schema, settings: IngestSettings) -> Table:
    """Choose a sheet. The setting is for all files, so it counts only where it could be meant."""
    mapped = {plain(header) for name, header in settings.columns.items() if schema.declared(name)}
    scores = {
        own: len(names_in(own.cells.columns, schema))
        + len(mapped & set(map(plain, own.cells.columns)))
        for own in tables
    }
    best, wanted = max(scores.values()), settings.sheet.casefold()
    possible = [own for own in tables if scores[own] >= min(best, 3)]
    likely = [own for own in possible if scores[own] >= best - 1]
    likely = [own for own in possible if own.sheet.casefold() == wanted] or likely
    if len(likely) > 1:
        lines = "".join(f"\n  {setting_line('ingest.sheet', own.sheet)}" for own in likely)
        message, remedy = f"which sheet holds the {schema.name}?", "Answer in rvrp.toml with one of"
        raise refusal("which_sheet", message, tables[0].name, None, f"{remedy} these lines:{lines}")
    return likely[0]
