"""Kinds of load, as in demand_kg, pickup_kg and capacity_kg.

One kind of a file is its main one, and goes into `demand`, `pickup` or `capacity`. The others go
into lists by name. Which capacity holds which load is settled in sql/queries/timed_versions.sql,
since the fleet may come later, or change.
"""

import re
from collections.abc import Mapping
from typing import Any

import polars as pl

from rvrp.tasks.ingestion.reading.vocabulary import KILOGRAMS_IN
from rvrp.tasks.ingestion.reading.words import folded, load_unit_of, meanings_of, words_of
from rvrp.tasks.ingestion.schemas import COURIERS, REQUESTS, Layout

AMOUNTS = pl.List(pl.Struct({"key": pl.String, "value": pl.Float64}))
ORDERED, SERVED = ("demand", "pickup"), ("served_demand", "served_pickup")
LISTS = {family: f"{family}s" for family in (*ORDERED, *SERVED)} | {"capacity": "capacities"}
COLUMNS = ("load_kind", "demand", "pickup", "demands", "pickups")  # of a request

_FAMILIES = {REQUESTS.kind: (*ORDERED, *SERVED), COURIERS.kind: ("capacity",)}
_NAMED = re.compile(r"(served[ _-]?)?(demand|pick[ _-]?up|capacity)[\W_]+(\w.*)")
_NO_NAMES = ("optional", "required", "total", "max", "planned")
_OF_AMOUNTS = {"load", "weight", "mass", "pack", "volume", "total"}
_OF_OTHER_THINGS = {
    *("type", "types", "id", "name", "status", "priority", "sequence", "customer", "courier"),
    *("lat", "lon", "geo", "location", "depot", "date", "time", "hours", "min", "window"),
    *("start", "end", "earliest", "latest", "duration", "service"),
}
_OTHER_WORDS = {
    *("unit", "uom", "zip", "postcode", "postal", "phone", "street", "city", "floor", "note"),
    *("notes", "price", "cost", "fee", "used", "utilization", "utilisation", "pct", "percent"),
}


def stored(layout: Layout) -> dict[str, pl.DataType]:
    lists: dict[str, pl.DataType] = {LISTS[f]: AMOUNTS for f in _FAMILIES.get(layout.kind, ())}
    return {"load_kind": pl.String()} | lists if lists else {}


def name_of(header: str, layout: Layout) -> str | None:
    """Ours for a header such as `Demand (KGS)`: demand_kg."""
    if not (found := _NAMED.fullmatch(folded(header))):
        return None
    family = ("served_" if found[1] else "") + re.sub(r"[ _-]", "", found[2])
    kind = "_".join(re.findall(r"[^\W_]+", found[3]))
    if family not in _FAMILIES.get(layout.kind, ()) or not kind or kind in _NO_NAMES:
        return None
    unit = load_unit_of(kind)
    is_only_a_unit = len(words_of(kind)) == 1 or meanings_of(kind) <= _OF_AMOUNTS
    return f"{family}_{unit if unit and is_only_a_unit else kind}"


def family_and_kind(name: str) -> tuple[str, str]:
    """Split one of our names, such as served_demand_kg."""
    family, _, kind = name.removeprefix("served_").partition("_")
    return f"served_{family}" if name.startswith("served_") else family, kind


def is_named_load(name: str, layout: Layout) -> bool:
    return name_of(name, layout) is not None


def usual_spelling(name: str, layout: Layout) -> str:
    return name_of(name, layout) or name


def names_another_thing(name: str) -> bool:
    """As do pickup_time and capacity_unit."""
    family, kind = family_and_kind(name)
    if family not in LISTS or not kind:
        return False
    return bool(meanings_of(kind) & _OF_OTHER_THINGS or _OTHER_WORDS.intersection(words_of(kind)))


def named_among(names: Mapping[str, str], family: str) -> dict[str, str]:
    """By kind, our name for its column."""
    return {family_and_kind(n)[1]: n for n in names if n.startswith(f"{family}_")}


def is_weight(name: str) -> bool:
    return name.partition("_")[2] in KILOGRAMS_IN


def main_among(names: Mapping[str, str], layout: Layout) -> str | None:
    """The named column to take for `demand` or `capacity`: the only one, or else the weight."""
    named = named_among(names, _FAMILIES[layout.kind][0]) if layout.kind in _FAMILIES else {}
    weights = [name for name in named.values() if is_weight(name)]
    return next(iter(weights or (named.values() if len(named) == 1 else ())), None)


def main_kind(headers: Mapping[str, str], layout: Layout) -> str | None:
    for family in _FAMILIES.get(layout.kind, ()):
        if family in SERVED:
            break
        if header := headers.get(family):
            return (name_of(header, layout) or "").partition("_")[2] or load_unit_of(header)
    return None


def main_pickup(headers: Mapping[str, str]) -> str | None:
    """The named pick-up that is of the main kind."""
    named, kind = named_among(headers, "pickup"), main_kind(headers, REQUESTS)
    if "pickup" in headers:
        return None
    if "demand" in headers:
        weights = [name for own, name in named.items() if {own, kind} <= KILOGRAMS_IN.keys()]
        return named.get(kind or "") or next(iter(weights), None)
    if named_among(headers, "demand"):
        return None
    kinds = [own for own in named if own in KILOGRAMS_IN] or [*named] * (len(named) == 1)
    return next(
        (named[k] for k in kinds if k in KILOGRAMS_IN or meanings_of(k) & _OF_AMOUNTS), None
    )


def gathered(rows: pl.DataFrame, headers: Mapping[str, str], layout: Layout) -> pl.DataFrame:
    """With `load_kind`, the lists by name, and a weight that is picked up in the demand's unit."""
    for family in _FAMILIES.get(layout.kind, ()):
        entries = [
            pl.struct(key=pl.lit(kind), value=name)
            for kind, name in sorted(named_among(headers, family).items())
        ]
        if entries:
            rows = rows.with_columns(pl.concat_list(entries).cast(AMOUNTS).alias(LISTS[family]))
    unit, to = (load_unit_of(headers.get(name, "")) or "" for name in ("pickup", "demand"))
    if unit != to and {unit, to} <= KILOGRAMS_IN.keys():
        rows = rows.with_columns(converted("pickup", unit, to))
    kind = main_kind(headers, layout)
    return rows.with_columns(load_kind=pl.lit(kind)) if kind else rows


def converted(column: str, unit: str, to: str) -> pl.Expr:
    return (pl.col(column) * KILOGRAMS_IN[unit] / KILOGRAMS_IN[to]).round(9)


def updated(row: Mapping[str, Any], given: Mapping[str, str]) -> dict[str, Any]:
    """A stored request's loads after an update, which changes only the kinds that it names."""
    kind, own = row["load_kind_was"], row["load_kind"]
    has_main = row["demand_was"] is not None or row["pickup_was"] is not None
    others = [entry["key"] for name in COLUMNS[3:] for entry in row[f"{name}_was"] or ()]
    if kind is None and own not in others and not (has_main and others):
        kind = own
    result: dict[str, Any] = {"load_kind": kind}
    for family in ORDERED:
        amounts = {kind: row[f"{family}_was"]}
        amounts |= {entry["key"]: entry["value"] for entry in row[f"{LISTS[family]}_was"] or ()}
        new = {own or kind: row[family]} if family in given else {}
        new |= {entry["key"]: entry["value"] for entry in row[LISTS[family]] or ()}
        amounts |= {k: v for k, v in new.items() if v is not None or not row["reports"]}
        result[family] = amounts.pop(kind)
        result[LISTS[family]] = [{"key": k, "value": v} for k, v in sorted(amounts.items())] or None
    return result
