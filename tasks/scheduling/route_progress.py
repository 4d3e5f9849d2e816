"""How far a day's published routes have got by a given time."""

from datetime import time

import numpy as np
import polars as pl

from rvrp import InputError
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.planning.stored_days import Period, days_of
from rvrp.tasks.scheduling.day_state import DayState
from rvrp.tasks.workspace import Settings, counted, some_of
from rvrp_model import daily

_DAY_MINUTES = 1440


def minute_of(now: time, state: DayState) -> float:
    """Convert a clock time to minutes of the day.

    Where shifts run over midnight, the small hours are the next morning's.
    """
    minute, fleet = 60 * now.hour + now.minute + now.second / 60, state.fleet
    if fleet and (last_return := fleet.shift_end.max() - _DAY_MINUTES) > 0:
        first_start = fleet.shift_start.min()
        if minute < min(first_start, (last_return + first_start) / 2):
            minute += _DAY_MINUTES
    return float(state.change.real(np.array(minute))) if state.change else minute


def under_way(
    warehouse: Warehouse, state: DayState, stops: pl.DataFrame, now: float, settings: Settings
) -> pl.DataFrame:
    """Work out what is done or on board at the given time, and return the stops that stand."""
    day, fixed = state.day.date, stops.filter("is_fixed")
    left_at = dict(fixed.select("courier_id", "left_minute").rows())
    stopped = _stopped(state, stops, left_at)
    is_stopped = pl.col("courier_id").is_in(stopped)
    warehouse.provide("fixed", fixed.select("load_id", "line", is_stopped=is_stopped))
    period = Period(day, day)
    versions = warehouse.frame("scheduling/requests_under_way.sql", **period._asdict())
    (state.day,) = days_of(versions, period, settings)
    goes_on = pl.col("is_loaded") | (pl.col("stands") & (pl.col("loaded_minute") >= now))
    stops = stops.filter(pl.col("is_fixed") | (goes_on & ~is_stopped))
    rows = state.rows
    stops = stops.with_columns(
        row=pl.Series([rows[key] for key in stops["request_id"]], dtype=pl.Int64)
    )
    begun = stops.filter(pl.col("loaded_minute") < now)
    underway = daily.Underway(
        now=now,
        left_at=left_at,
        begun={
            row: daily.Loaded(*loaded)
            for row, *loaded in begun.select("row", "courier_id", "loaded_minute").rows()
        },
        fixed=set(begun.filter("is_fixed")["row"]),
        starts=dict(begun.filter("is_fixed").select("row", "start_minute").rows()),
        behind=set(begun.filter("is_behind")["row"]),
        finished={*begun.filter("is_finished")["courier_id"], *stopped},
        unweighed=_unweighed(state),
    )
    changed = begun.filter(~pl.col("is_fixed"), ~pl.col("stands"))["row"].to_list()
    state.inputs = state.inputs._replace(underway=underway, changed=changed)
    if ids := fixed.filter("is_replaced")["request_id"].to_list():
        state.notes.warnings.append(
            f"{counted(len(ids), 'order')} changed or cancelled too late, and left as done or "
            f"under way at {state.clock(now)}: {some_of(ids, 10)}."
        )
    return stops


def _stopped(state: DayState, stops: pl.DataFrame, left_at: dict[str, float]) -> list[str]:
    """The couriers who are off, but had left. They stay in the fleet for the stops they made."""
    day = state.day.date
    stopped = sorted(set(left_at) - set(state.fleet.couriers if state.fleet else ()))
    if stopped:
        state.fleet = state.roster.on(day, despite_days_off=stopped)
    for courier in stopped:
        if not (state.fleet and courier in state.fleet.couriers):
            raise InputError(
                f"{courier} has been out since {state.clock(left_at[courier])} on {day}, but is "
                "no longer in the fleet on that weekday. Nothing was changed. Put the couriers' "
                "file back, and use rvrp absent."
            )
        if undone := stops.filter(~pl.col("is_fixed"), courier_id=courier).height:
            state.notes.warnings.append(
                f"{courier} had left, and gives up {counted(undone, 'stop')} after the one under "
                "way. Their goods are taken to be at the depot: see that they get there before "
                "they are loaded again."
            )
    return stopped


def _unweighed(state: DayState) -> set[int]:
    """Whether the depot carries no goods: no order has a quantity, and nobody reloads."""
    requests, fleet = state.day.requests, state.fleet
    amounts = [requests.demand, requests.pickup, *requests.demands.values()]
    if np.any([*amounts, *requests.pickups.values()]) or (fleet and (fleet.max_trips > 1).any()):
        return set(state.day.rows["has_no_quantity"].arg_true())
    return set()
