"""Kinds of load. Each is a column of its own, such as demand_kg; `demand` is the one with no name.

A file's main kind is what the views show as `demand`, `pickup` or `capacity`. Which capacity holds
which load is settled in timed_versions.sql, since the fleet may come later, or change.
"""

import re
from collections.abc import Iterable

import polars as pl

from rvrp.tasks.ingestion.reading.vocabulary import KILOGRAMS_IN
from rvrp.tasks.ingestion.reading.words import (
    UNKNOWN,
    folded,
    load_unit_of,
    meanings_of,
    number_in,
    words_of,
)

ORDERED, SERVED = ("demand", "pickup"), ("served_demand", "served_pickup")
FAMILIES = (*ORDERED, *SERVED, "capacity")
_NO_NAMES = ("optional", "required", "total", "max", "planned", "1")
_OF_AMOUNTS = {"load", "quantity", "count", "weight", "mass", "pack", "volume", "total"}


def name_of(family: str, kind: str) -> str:
    return f"{family}_{kind}" if kind else family


def kinds_among(names: Iterable[str], family: str) -> dict[str, str]:
    """By kind, the family's columns."""
    found = (re.fullmatch(rf"{family}(?:_(\w+))?", name) for name in names)
    return {own[1] or "": own[0] for own in found if own}


def columns_among(names: Iterable[str], families: Iterable[str] = FAMILIES) -> list[str]:
    names = list(names)
    return [name for family in families for name in kinds_among(names, family).values()]


def named_by(header: str, family: str) -> str | None:
    """Our name for a header such as `Demand (KGS)`, but not for one such as pickup_time."""
    pattern = family.replace("_", "[ _-]?").replace("pickup", "pick[ _-]?up")
    if not (found := re.fullmatch(rf"{pattern}[\W_]+(\w.*)", folded(header))):
        return None
    kind = "_".join(re.findall(r"[^\W_]+", found[1]))
    meanings = meanings_of(kind)
    if kind in ("", *_NO_NAMES) or meanings - _OF_AMOUNTS - {UNKNOWN, "another", "unit", "goods"}:
        return None
    is_only_a_unit = len(words_of(kind)) == 1 or meanings <= _OF_AMOUNTS
    return name_of(family, (is_only_a_unit and load_unit_of(kind)) or kind)


def described_by(header: str, family: str) -> str:
    """Our name for a header such as `Weight (kg)`, Volume or `Load #2`."""
    volume = "volume" if "volume" in meanings_of(header) else ""
    return name_of(family, load_unit_of(header) or volume or number_in(header))


def main_kind(names: Iterable[str]) -> str:
    """The kind with no name, or else the weight, or else the only one."""
    names = list(names)
    kinds = next(filter(None, (kinds_among(names, f) for f in (*ORDERED, "capacity"))), {})
    weights = [kind for kind in kinds if kind in KILOGRAMS_IN]
    return "" if "" in kinds else next(iter(weights or (kinds if len(kinds) == 1 else ())), "")


def factor(unit: str, to: str) -> float | None:
    """What one of a unit is in another. None if they cannot be compared."""
    if {unit, to} <= KILOGRAMS_IN.keys():
        return KILOGRAMS_IN[unit] / KILOGRAMS_IN[to]
    return 1.0 if unit == to else None


def renamed(rows: pl.DataFrame, kind: str, to: str) -> pl.DataFrame:
    """With the columns of one kind as those of another. Weights are converted."""
    for family in FAMILIES if kind != to else ():
        old, new = name_of(family, kind), name_of(family, to)
        if old in rows:
            amount = (pl.col(old) * (factor(kind, to) or 1)).round(9)
            rows = rows.with_columns(pl.coalesce(*{new} & set(rows.columns), amount).alias(new))
            rows = rows.drop(old)
    return rows


def in_one_unit(rows: pl.DataFrame, usual: str | None) -> tuple[pl.DataFrame, str]:
    """With all weights in the `usual` unit, and the main kind in the columns that name none."""
    kinds = [kind for family in FAMILIES for kind in kinds_among(rows.columns, family)]
    weights = [kind for kind in (usual or "", *kinds) if kind in KILOGRAMS_IN]
    for kind in weights:
        rows = renamed(rows, kind, weights[0])
    main = main_kind(rows.columns)
    return renamed(rows, "", main).with_columns(load_kind=pl.lit(main or None, pl.String)), main


def collected(rows: pl.DataFrame) -> pl.DataFrame:
    """With each negative demand as a pick-up, and any demand of a stop whose type is one."""
    for kind, demand in kinds_among(rows.columns, "demand").items():
        name, moves = (
            name_of("pickup", kind),
            ((pl.col(demand) < 0) | pl.col("stop_type")).fill_null(False),
        )
        if rows.select(moves.any()).item():
            before = pl.col(name) if name in rows else pl.lit(None, pl.Float64)
            amount = pl.when(moves).then(pl.col(demand).abs() + before.fill_null(0))
            rest = pl.when(~moves).then(demand)
            rows = rows.with_columns(amount.fill_null(before).alias(name), rest)
    return rows
