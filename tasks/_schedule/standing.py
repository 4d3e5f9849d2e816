"""What stands when a day is routed again: its routes, how far they have got, and moves."""

import math
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import time

import numpy as np
import polars as pl

import rvrp_model as model
from rvrp import InputError
from rvrp.sql._warehouse import Warehouse
from rvrp.tasks._inputs import Period, StoredDay, days_of
from rvrp.tasks._solving import NO_PLACE, ClockChange, Guide, Hold, clock_change
from rvrp.tasks._workspace import Settings, Summary, counted, some_of
from rvrp_model import _dispatch as dispatch

_DAY_MINUTES = 1440


@dataclass(eq=False)
class Standing:
    """`fixed_starts` are the published times of the stops that are done or under way, by row."""

    day: StoredDay
    guide: Guide
    fleet: model.Fleet | None
    change: ClockChange | None = None
    notes: Summary = field(default_factory=Summary)
    fixed_starts: dict[int, float] = field(default_factory=dict)

    @property
    def rows(self) -> dict[str, int]:
        return {key: row for row, key in enumerate(self.day.rows["request_id"])}

    def clock(self, minute: float) -> str:
        whole = math.floor((self.change.shown(minute) if self.change else minute) + 1e-6)
        return f"{whole // 60 % 24:02}:{whole % 60:02}"


def read_standing(
    warehouse: Warehouse,
    day: StoredDay,
    guide: Guide,
    fleet: model.Fleet | None,
    settings: Settings,
    keep: bool,
    now: time | None,
) -> Standing:
    """With `keep` and no `now`, the last one that was given for the day still holds."""
    standing = Standing(day, guide, fleet)
    published = warehouse.rows("published_day", date=day.date)
    last = published[0]["now_minute"] if published else None
    moves = warehouse.rows("moves_of_day", date=day.date)
    if fleet and (keep or last is not None):
        standing.change = clock_change(day.date, fleet, settings.chosen_zone)
    if last is not None and not (keep and now):
        standing.notes.add(_on_last_now(standing, last, keep))
    minute = _minute(now, standing) if now else last if keep else None
    if keep and published:
        _read_routes(warehouse, standing, minute, settings)
    elif minute is not None:
        standing.guide = guide._replace(underway=dispatch.Underway(now=minute))
    _hold(standing, moves)
    return standing


def _on_last_now(standing: Standing, last: float, keep: bool) -> Summary:
    day, at = standing.day.date, standing.clock(last)
    if keep:
        return Summary(lines=[f"What had begun by {at} stays as it is. For a later time: --now"])
    return Summary(
        warnings=[f"The routes of {day} were under way at {at}, and are now made from the start."]
    )


def _minute(now: time, standing: Standing) -> float:
    """Where shifts run over midnight, the small hours are the next morning's."""
    minute, fleet = 60 * now.hour + now.minute + now.second / 60, standing.fleet
    if fleet and (last_return := fleet.shift_end.max() - _DAY_MINUTES) > 0:
        first_start = fleet.shift_start.min()
        minute += _DAY_MINUTES * bool(minute < min(first_start, (last_return + first_start) / 2))
    return float(standing.change.real(np.array(minute))) if standing.change else minute


def _read_routes(
    warehouse: Warehouse, standing: Standing, now: float | None, settings: Settings
) -> None:
    day = standing.day.date
    stops = warehouse.frame("standing_stops", date=day)
    departures = dict(warehouse.frame("standing_departures", date=day).rows())
    if now is not None:
        progress = warehouse.frame("progress", date=day, now=now)
        stands = pl.col("request_id").is_in(stops["request_id"].implode())
        stops = _under_way(warehouse, standing, progress.with_columns(stands=stands), now, settings)
    rows, routes = standing.rows, defaultdict(list)
    last_trip: dict[str, int] = {}
    for courier, trip, request in stops.select("courier_id", "trip", "request_id").rows():
        if last_trip.setdefault(courier, trip) != trip:
            routes[courier].append(model.RELOAD)
        routes[courier].append(rows[request])
        last_trip[courier] = trip
    standing.guide = standing.guide._replace(published=dict(routes), departures=departures)


def _under_way(
    warehouse: Warehouse, standing: Standing, stops: pl.DataFrame, now: float, settings: Settings
) -> pl.DataFrame:
    """Returns the stops that stand."""
    day, fixed = standing.day.date, stops.filter("is_fixed")
    left_at = dict(fixed.select("courier_id", "left_minute").rows())
    if gone := sorted(set(left_at) - set(standing.fleet.couriers if standing.fleet else ())):
        raise InputError(
            f"{gone[0]} has been out since {standing.clock(left_at[gone[0]])}, and so cannot be "
            f"off on {day}. Nothing was changed. If the route never began, give an earlier --now."
        )
    warehouse.provide("fixed", fixed.select("load_id", "line"))
    period = Period(day, day)
    versions = warehouse.frame("requests_under_way", **period._asdict())
    (standing.day,) = days_of(versions, period, settings)
    stops = stops.filter(
        pl.col("is_fixed")
        | pl.col("is_loaded")
        | (pl.col("stands") & (pl.col("loaded_minute") >= now))
    )
    stops = stops.with_columns(row=pl.col("request_id").replace_strict(standing.rows))
    begun = stops.filter(pl.col("loaded_minute") < now)
    underway = dispatch.Underway(
        now=now,
        left_at=left_at,
        begun={
            row: dispatch.Loaded(*loaded)
            for row, *loaded in begun.select("row", "courier_id", "loaded_minute").rows()
        },
        fixed=set(begun.filter("is_fixed")["row"]),
        behind=set(begun.filter("is_behind")["row"]),
        finished=set(begun.filter("is_finished")["courier_id"]),
        unweighed=_unweighed(standing),
    )
    changed = begun.filter(~pl.col("is_fixed"), ~pl.col("stands"))["row"].to_list()
    standing.guide = standing.guide._replace(underway=underway, changed=changed)
    standing.fixed_starts = dict(begun.filter("is_fixed").select("row", "start_minute").rows())
    if ids := fixed.filter("is_replaced")["request_id"].to_list():
        standing.notes.warnings.append(
            f"{counted(len(ids), 'order')} changed or cancelled too late, and left as done or "
            f"under way at {standing.clock(now)}: {some_of(ids, 10)}."
        )
    return stops


def _unweighed(standing: Standing) -> set[int]:
    """A depot with neither quantities nor reloads is taken to carry no goods."""
    requests, fleet = standing.day.requests, standing.fleet
    amounts = [requests.demand, requests.pickup, *requests.demands.values()]
    if np.any([*amounts, *requests.pickups.values()]) or (fleet and (fleet.max_trips > 1).any()):
        return set(standing.day.rows["has_no_quantity"].arg_true())
    return set()


def _hold(standing: Standing, moves: list[dict[str, str]]) -> None:
    """In routes that are kept, what a later move has put before a held stop stays there."""
    if not moves:
        return
    rows, published, fresh, kept = standing.rows, standing.guide.published or {}, [], {}
    for turn, move in enumerate(moves):
        name, courier, before = move["request_id"], move["courier_id"], move["after_request_id"]
        if (row := rows.get(name)) is None:
            continue
        order = list(published.get(courier, ()))
        after = dispatch.FIRST if move["is_first"] else rows.get(before)
        if before and after is None:
            why = NO_PLACE.format(f"{before} is no longer among the orders")
            standing.notes.warnings.append(on_lapse(standing, name, why))
        later = {rows.get(other["request_id"]) for other in moves[turn + 1 :]}
        if after is not None and _follows(order, row, after, later):
            kept[courier, order.index(row)] = Hold(row, courier, dispatch.stop_before(order, row))
        else:
            fresh.append(Hold(row, courier, after))
    standing.guide = standing.guide._replace(holds=[*map(kept.__getitem__, sorted(kept)), *fresh])


def _follows(order: list[int], stop: int, after: int, between: Collection[int | None]) -> bool:
    while stop in order and (stop := dispatch.stop_before(order, stop)) != after:
        if stop not in between:
            return False
    return stop == after


def on_lapse(standing: Standing, request_id: str, why: str) -> str:
    return f"Of the move of {request_id} on {standing.day.date}, {why}."
