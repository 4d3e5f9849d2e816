"""Who works on which day, and with which hours."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from statistics import median_high
from typing import Any

import numpy as np
import polars as pl

import rvrp_model as model
from rvrp import MissingError
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.planning.stored_days import by_kind
from rvrp.tasks.planning.successors import replaced_by_each
from rvrp.tasks.workspace import Settings, rush_periods, works_on


@dataclass(frozen=True, eq=False)
class Roster:
    """The stored fleet.

    A courier has a row for each set of weekdays, first the one with the most, and then one for
    each single day that differs.
    """

    rows: model.Fleet  # named by their numbers
    shifts: list[dict[str, Any]]  # by row: courier_id, and the columns that works_on reads
    joined: frozenset[str] = frozenset()  # since the first fleet

    @cached_property
    def fleet(self) -> model.Fleet:
        """The fleet with each courier once, by its first row."""
        return self._of([rows[0] for rows in self._rows_of.values()])

    @property
    def hours(self) -> tuple[float, float]:
        """The working hours, from the first start of any shift to the last end."""
        return float(self.rows.shift_start.min()), float(self.rows.shift_end.max())

    def on(self, day: date, despite_days_off: Collection[str] = ()) -> model.Fleet | None:
        working = self._working(day, despite_days_off)
        return self._of(working) if working else None

    def as_on(self, fleet: model.Fleet, day: date) -> model.Fleet:
        """The same couriers of `self.fleet`, each with that day's or weekday's row, if it has
        one.
        """
        usual = [self._rows_of[courier][0] for courier in fleet.couriers]
        shifts = enumerate(self.shifts)
        own = {s["courier_id"]: k for k, s in shifts if works_on(s | {"days_off": ()}, day)}
        rows = [own.get(courier, k) for courier, k in zip(fleet.couriers, usual, strict=True)]
        return fleet if rows == usual else self._of(rows)

    def regulars(self, days: Sequence[date]) -> model.Fleet:
        """Those who get a round: as many as work on a typical one of these days, and of all the
        couriers those who work most. The rest are spares."""
        crews = [crew for crew in map(self._working, days) if crew]
        if not crews:
            return self.fleet
        worked = Counter(self._rows_of[self.shifts[k]["courier_id"]][0] for c in crews for k in c)
        most = sorted(worked, key=lambda row: (-worked[row], row))
        return self._of(sorted(most[: median_high(map(len, crews))]))

    def only(self, couriers: Collection[str]) -> model.Fleet:
        return self._of([rows[0] for name, rows in self._rows_of.items() if name in couriers])

    def days_at_work(self, days: Sequence[date]) -> dict[str, list[int]]:
        """By courier, the numbers of its days. The longest shifts and largest vans come first."""
        found: dict[str, list[int]] = {name: [] for name in self.fleet.largest_first}
        for number, day in enumerate(days):
            for row in self._working(day):
                found[self.shifts[row]["courier_id"]].append(number)
        return found

    def without(self, couriers: Collection[str]) -> "Roster":
        kept = [k for k, shift in enumerate(self.shifts) if shift["courier_id"] not in couriers]
        return Roster(self.rows.take(np.array(kept)), [self.shifts[k] for k in kept], self.joined)

    def resized(self, size: int) -> "Roster":
        """A fleet of this size: the first so many couriers, or further ones like the last."""
        last = self.fleet.couriers[-1]
        names = [*self.fleet.couriers, *(f"{last} (copy {n + 1})" for n in range(size))][:size]
        likes = [(n, k) for n in names for k in self._rows_of.get(n, self._rows_of[last])]
        rows = self.rows.take(np.array([k for _, k in likes]), _numbers(len(likes)))
        return Roster(
            rows, [self.shifts[k] | {"courier_id": name} for name, k in likes], self.joined
        )

    @cached_property
    def _rows_of(self) -> dict[str, list[int]]:
        rows: dict[str, list[int]] = {}
        for k, shift in enumerate(self.shifts):
            rows.setdefault(shift["courier_id"], []).append(k)
        return rows

    def _of(self, rows: list[int]) -> model.Fleet:
        return self.rows.take(np.array(rows), [self.shifts[k]["courier_id"] for k in rows])

    def _working(self, day: date, despite_days_off: Collection[str] = ()) -> list[int]:
        shifts = (
            s | {"days_off": ()} if s["courier_id"] in despite_days_off else s for s in self.shifts
        )
        return [k for k, shift in enumerate(shifts) if works_on(shift, day)]


def read_roster(warehouse: Warehouse, settings: Settings) -> Roster:
    rows = warehouse.frame("from internal.fleet")
    if rows.is_empty():
        raise MissingError("There are no couriers. Load them with: rvrp ingest --couriers FILE")
    careers = warehouse.rows("planning/joiners_and_leavers.sql")
    replaced = replaced_by_each(careers, rows.select("courier_id", "replaces").drop_nulls().rows())
    fleet = model.Fleet(
        _numbers(rows.height),
        model.Places(rows["depot_id"].to_list(), rows["depot_lat"], rows["depot_lon"]),
        shift_start=rows["shift_start"],
        shift_end=rows["shift_end"],
        capacity=rows["capacity"],
        skills=rows["skills"].to_list(),
        break_minutes=rows["break_minutes"],
        break_earliest=rows["break_earliest"],
        break_latest=rows["break_latest"],
        flexible_departure=settings.schedule.departure == "flexible",
        capacities=by_kind(rows["capacities"]),
        max_trips=rows["max_trips"],
        reload_minutes=rows["reload_minutes"],
        ends=_ends(rows),
        returns=rows["returns"],
        max_duty_minutes=rows["max_duty_minutes"],
        max_stops=rows["max_stops"],
        max_km=rows["max_km"],
        max_work_minutes=rows["max_work_minutes"],
        fixed_cost=rows["fixed_cost"],
        cost_per_km=rows["cost_per_km"],
        cost_per_hour=rows["cost_per_hour"],
        speed_factor=rows["speed_factor"],
        rush=rush_periods(settings.travel.rush),
        replaces=[replaced.get(name, ()) for name in rows["courier_id"]],
        vehicles=rows["vehicle"].fill_null("").to_list(),
    )
    shifts = rows.select("courier_id", "weekdays", "days_off", "only_on", "other_days").to_dicts()
    return Roster(fleet, shifts, frozenset(c["courier_id"] for c in careers if c["has_joined"]))


def _ends(rows: pl.DataFrame) -> model.Places:
    """Where each route ends.

    An end that has a depot's name or its place gets the other from that depot, preferring the
    courier's own. With neither, or without a return, it is the courier's own depot.
    """
    depots = rows.select("depot_id", "depot_lat", "depot_lon").rows()
    ends = []
    given = rows.select("returns", "end_id", "end_lat", "end_lon").rows()
    for own, (returns, name, lat, lon) in zip(depots, given, strict=True):
        fits = (
            depot
            for depot in (own, *depots)
            if name in (None, depot[0]) and (lat is None or (lat, lon) == depot[1:])
        )
        ends.append(next(fits, (name or "", lat, lon)) if returns else own)
    return model.Places(*zip(*ends, strict=True))


def _numbers(size: int) -> list[str]:
    return [str(number) for number in range(size)]
