"""Reading what a run must keep: the published routes, and dispatchers' moves."""

from collections import defaultdict
from collections.abc import Collection
from datetime import time

import polars as pl

from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.planning.clock_change import clock_change
from rvrp.tasks.planning.held_stops import NO_PLACE, Hold
from rvrp.tasks.planning.roster import Roster
from rvrp.tasks.planning.routing_inputs import RoutingInputs
from rvrp.tasks.planning.stored_days import StoredDay
from rvrp.tasks.scheduling.day_state import DayState, on_lapse
from rvrp.tasks.scheduling.route_progress import minute_of, under_way
from rvrp.tasks.workspace import Settings, Summary
from rvrp_model import daily
from rvrp_model.problem import FIRST, RELOAD, stop_before


def read_day_state(
    warehouse: Warehouse,
    day: StoredDay,
    inputs: RoutingInputs,
    roster: Roster,
    settings: Settings,
    keep: bool,
    now: time | None,
) -> DayState:
    """Read a day's state.

    With `keep` and no `now`, the last one that was given for the day still holds.
    """
    state = DayState(day, inputs, roster, fleet := roster.on(day.date))
    published = warehouse.rows("scheduling/schedule_of_day.sql", date=day.date)
    last = published[0]["now_minute"] if published else None
    moves = warehouse.rows("scheduling/moves_of_day.sql", date=day.date)
    if fleet and (keep or last is not None):
        state.change = clock_change(day.date, fleet, settings.chosen_zone)
    if last is not None and not (keep and now):
        state.notes.add(_on_last_now(state, last, keep))
    minute = minute_of(now, state) if now else last if keep else None
    if keep and published:
        _read_routes(warehouse, state, minute, settings)
    elif minute is not None:
        state.inputs = inputs._replace(underway=daily.Underway(now=minute))
    _hold(state, moves)
    return state


def _on_last_now(state: DayState, last: float, keep: bool) -> Summary:
    day, at = state.day.date, state.clock(last)
    if keep:
        return Summary(lines=[f"What had begun by {at} stays as it is. For a later time: --now"])
    return Summary(
        warnings=[f"The routes of {day} were under way at {at}, and are now made from the start."]
    )


def _read_routes(
    warehouse: Warehouse, state: DayState, now: float | None, settings: Settings
) -> None:
    day = state.day.date
    stops = warehouse.frame("scheduling/standing_stops.sql", date=day)
    # When each courier with a published route that day is to leave, in minutes.
    departures = dict(
        warehouse.frame(
            "select routes.courier_id, routes.start_minute from store.schedule_routes as "
            "routes inner join store.schedules using (run_id, date) where date = $date and "
            "schedules.superseded_by is null and routes.stops > 0",
            date=day,
        ).rows()
    )
    if now is not None:
        progress = warehouse.frame("scheduling/route_progress.sql", date=day, now=now)
        stands = pl.col("request_id").is_in(stops["request_id"].implode())
        stops = under_way(warehouse, state, progress.with_columns(stands=stands), now, settings)
    rows, routes = state.rows, defaultdict(list)
    last_trip: dict[str, int] = {}
    for courier, trip, request in stops.select("courier_id", "trip", "request_id").rows():
        if last_trip.setdefault(courier, trip) != trip:
            routes[courier].append(RELOAD)
        routes[courier].append(rows[request])
        last_trip[courier] = trip
    told = warehouse.frame("scheduling/promised_ranges.sql", date=day).rows()
    promises = {rows[key]: (first, last) for key, first, last in told if key in rows}
    state.inputs = state.inputs._replace(
        published=dict(routes), departures=departures, promises=promises
    )


def _hold(state: DayState, moves: list[dict[str, str]]) -> None:
    """Turn a stored move into a hold.

    In routes that are kept, what a later move has put before a held stop stays there.
    """
    if not moves:
        return
    rows, published, fresh, kept = state.rows, state.inputs.published or {}, [], {}
    for turn, move in enumerate(moves):
        name, courier, before = move["request_id"], move["courier_id"], move["after_request_id"]
        if (row := rows.get(name)) is None:
            continue
        order = list(published.get(courier, ()))
        after = FIRST if move["is_first"] else rows.get(before)
        if before and after is None:
            why = NO_PLACE.format(f"{before} is no longer among the orders")
            state.notes.warnings.append(on_lapse(state, name, why))
        later = {rows.get(other["request_id"]) for other in moves[turn + 1 :]}
        if after is not None and _follows(order, row, after, later):
            kept[courier, order.index(row)] = Hold(row, courier, stop_before(order, row))
        else:
            fresh.append(Hold(row, courier, after))
    state.inputs = state.inputs._replace(holds=[*map(kept.__getitem__, sorted(kept)), *fresh])


def _follows(order: list[int], stop: int, after: int, between: Collection[int | None]) -> bool:
    while stop in order and (stop := stop_before(order, stop)) != after:
        if stop not in between:
            return False
    return stop == after
