"""The loads of past days, from which those of a day to come are estimated."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.special import ndtri

import rvrp_model as model
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.ingestion.reading.vocabulary import KILOGRAMS_IN
from rvrp.tasks.planning.stored_days import Period, StoredDay, by_kind, places_of
from rvrp.tasks.workspace import Settings
from rvrp_model.estimation import Amount, PastLoads, Visits, amount_of, real_loads, with_amounts
from rvrp_model.problem import UncertaintySet, on_unit_sphere

Amounts = dict[Amount, NDArray[np.float64]]

_LOOK_BACK = timedelta(2 * 366)  # for loads; older ones say little
_WAYS = ("demand", "pickup")


@dataclass(eq=False)
class LoadHistory:
    """A day from `since` on is estimated from the latest so many `days` with loads before it.

    Earlier days, on which a plan is made, are estimated from those before `since`.
    """

    rows: pl.DataFrame  # of known_loads.sql
    visit_dates: pl.DataFrame
    ordered: Amounts
    served: Amounts
    since: date
    days: int

    def __post_init__(self) -> None:
        self._names = np.unique(np.array(self.rows["customer_id"].to_list(), np.str_))
        self._visits = self._visits_of(self.rows)
        self._before = lru_cache(maxsize=2)(self._past_loads)

    def estimated(
        self, day: StoredDay, requests: model.Requests, settings: Settings
    ) -> model.Requests:
        """The day's `requests`, with estimates for its unknown loads and the errors of all."""
        known = int(self.rows["date"].search_sorted(max(day.date, self.since)))
        if (past := self._before(known)) is None:
            return requests
        is_unknown = day.rows["is_load_unknown"].to_numpy()
        return past.estimated(
            requests, self._visits_of(day.rows), is_unknown, _protection(settings)
        )

    def as_served(
        self, day: StoredDay, requests: model.Requests
    ) -> tuple[model.Requests, NDArray[np.bool_]]:
        """The day's `requests` with their real loads, and for which of them those are known."""
        own = self.rows.select("date", "request_id").with_row_index().filter(date=day.date)
        at = day.rows.join(own, on="request_id", how="left", maintain_order="left")["index"]
        is_known, rows, real = at.is_not_null().to_numpy(), at.drop_nulls().to_numpy(), {}
        parts = ({key: v[rows] for key, v in part.items()} for part in (self.ordered, self.served))
        for amount, loads in real_loads(*parts).items():
            real[amount] = amount_of(requests, amount).copy()
            real[amount][is_known] = loads
        served = with_amounts(requests, real)
        served.load_errors = None
        return served, is_known

    def _past_loads(self, known: int) -> PastLoads | None:
        is_used = (np.arange(self.rows.height) < known) & (self.rows["pair"] == "").to_numpy()
        if not len(days := np.unique(self._visits.days[is_used])):
            return None
        rows = np.flatnonzero(is_used & (self._visits.days >= days[-self.days :][0]))
        ordered, served = (
            {key: values[rows] for key, values in part.items()}
            for part in (self.ordered, self.served)
        )
        return PastLoads(self._visits.take(rows), len(self._names) + 1, ordered, served)

    def _visits_of(self, rows: pl.DataFrame) -> Visits:
        last = rows.select("customer_id", "date").join_asof(
            self.visit_dates.with_columns(last="date"),
            on="date",
            by="customer_id",
            allow_exact_matches=False,
            check_sortedness=False,
        )
        places = places_of(rows)
        is_seen = np.isin(places.names, self._names)
        return Visits(
            np.where(is_seen, np.searchsorted(self._names, places.names), len(self._names)),
            rows["date"].cast(pl.Int64).to_numpy(),
            (last["date"] - last["last"]).dt.total_days().cast(pl.Float64).to_numpy(),
            np.ones(rows.height),
            on_unit_sphere(places),
        )


def read_load_history(
    warehouse: Warehouse,
    period: Period,
    settings: Settings,
    *,
    since: date | None = None,
    is_blind: bool = False,
) -> LoadHistory | None:
    """Read what the days of a period need, or None if no capacity applies or no load is in doubt.

    `since` is the period's first day, unless it is given. Blind days have every load in doubt.
    """
    fleet, since = loads_in_doubt(warehouse, period), since or period.first
    if not (fleet["is_limited"] and (is_blind or fleet["is_in_doubt"])):
        return None
    span = Period(max(since, date.min + _LOOK_BACK) - _LOOK_BACK, period.last)._asdict()
    days = settings.plan.history_days
    rows = warehouse.frame(
        "planning/known_loads.sql", **span, since=since, days=days, as_planned=False
    )
    if rows.is_empty():
        return None
    visit_dates = warehouse.frame("planning/visit_dates.sql", **span)
    return LoadHistory(rows, visit_dates, *_amounts(rows, fleet), since, days)


def loads_in_doubt(warehouse: Warehouse, period: Period) -> dict[str, Any]:
    return warehouse.row("planning/loads_in_doubt.sql", **period._asdict())


def _amounts(rows: pl.DataFrame, fleet: dict[str, Any]) -> tuple[Amounts, Amounts]:
    """The ordered and the served loads, by the fleet's kinds. Each is NaN where it is not given."""
    ordered, served = Amounts(), Amounts()
    for way in _WAYS:
        ordered[way, ""] = rows[way].to_numpy()
        ordered |= {(f"{way}s", kind): own for kind, own in by_kind(rows[f"{way}s"]).items()}
        entries = rows.select(entry=f"served_{way}s").with_row_index().explode("entry")
        entries = entries.unnest("entry").drop_nulls("value")
        names = set(entries["key"])
        for (name,), own in sorted(entries.partition_by("key", as_dict=True).items()):
            kind, factor = _counts_as(str(name), names, fleet)
            loads = served.setdefault((f"{way}s", kind) if kind else (way, ""), _blank(rows))
            loads[own["index"].to_numpy()] = factor * own["value"].to_numpy()
    keys, is_unknown = sorted({*ordered, *served}), rows["is_load_unknown"].to_numpy()
    return (
        {key: np.where(is_unknown, np.nan, ordered.get(key, 0.0)) for key in keys},
        {key: served.get(key, _blank(rows)) for key in keys},
    )


def _blank(rows: pl.DataFrame) -> NDArray[np.float64]:
    return np.full(rows.height, np.nan)


def _counts_as(name: str, names: set[str], fleet: dict[str, Any]) -> tuple[str, float]:
    """The fleet's kind for a served load of this name, and the factor between their units."""
    main = fleet["main_kind"]
    if name in fleet["named_kinds"] or not fleet["has_capacity"]:
        return name, 1.0
    if {name, main} <= KILOGRAMS_IN.keys():
        return "", KILOGRAMS_IN[name] / KILOGRAMS_IN[main]
    is_only = names - {"", *fleet["named_kinds"]} == {name}
    is_plain = name == main or (main is None and (is_only or name in KILOGRAMS_IN))
    return "" if is_plain else name, 1.0


def _protection(settings: Settings) -> UncertaintySet | float:
    if settings.schedule.load_protection == "chance":
        return float(ndtri(settings.schedule.within_capacity))
    if settings.plan.uncertainty == "sigma":
        return settings.plan.sigmas
    return UncertaintySet(settings.plan.uncertainty)
