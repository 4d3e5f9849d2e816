"""Moving a stop, and releasing it."""

from collections.abc import Callable
from datetime import date, time

import polars as pl

import rvrp_model as model
from rvrp import InputError
from rvrp.geo.travel.map_roads import Roads
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.dispatching.edit_session import EditSession, Move
from rvrp.tasks.dispatching.routed_day import read_published
from rvrp.tasks.planning.late_stops import on_late_stops
from rvrp.tasks.planning.route_days import finished
from rvrp.tasks.planning.travel import with_travel
from rvrp.tasks.scheduling.changes import on_changes, on_promises
from rvrp.tasks.scheduling.load_messages import on_load_risks
from rvrp.tasks.scheduling.store_routes import store_routes
from rvrp.tasks.scheduling.street_legs import store_streets
from rvrp.tasks.workspace import Summary, Workspace, as_stored, ledger
from rvrp_model import daily
from rvrp_model.problem import FIRST, stop_before

_TEXTS = ("request_id", "courier_id", "after_id", "former_courier_id", "former_after_id")
_SCHEMA = {"load_id": int, "date": date, "is_first": bool} | dict.fromkeys(_TEXTS, str)
Row = dict[str, object]


def move_stop(
    workspace: Workspace, run_id: int, day: date, move: Move, now: time | None
) -> Summary:
    with workspace.transaction() as warehouse:
        summary, holds = store_move(workspace, warehouse, run_id, day, now, lambda _: move)
        what = f"move of {holds[0]['request_id']} to {holds[0]['courier_id']} on {day}"
        load_id = _add(warehouse, run_id, "move", what, holds)
        summary.warnings += on_late_stops(warehouse, run_id)
    summary.lines.append(
        f"It stays there until it is released. To take it back: rvrp undo {load_id}"
    )
    return summary


def store_move(
    workspace: Workspace,
    warehouse: Warehouse,
    run_id: int,
    day: date,
    now: time | None,
    choose: Callable[[EditSession], Move],
) -> tuple[Summary, list[Row]]:
    """Stores the routes, and gives the rows that would hold the stop there. Routes that it does not
    touch are copied, so that the times promised on them stay to the second."""
    settings = workspace.settings
    published = read_published(warehouse, settings, day, now)
    stored, inputs = published.state.day, published.state.inputs

    def work(travel: model.Travel) -> tuple[Summary, list[Row]]:
        session = EditSession(published, travel, settings)
        routes = session.routes_after(move := choose(session))
        summary, holds = session.account(move, routes, "Moved"), _holds(session, move, routes[0])
        routed = finished(
            stored,
            session.solved_with(routes),
            session.change,
            inputs,
            travel,
            settings,
            routes[0].route.courier,
        )
        only = {timed.route.courier for timed in routes} if session.is_as_stored else None
        store_routes(warehouse, run_id, published.plan_id, stored, routed, inputs, only)
        if isinstance(travel, Roads):
            summary.add(store_streets(warehouse, run_id, stored, routed, travel, only))
        if only:
            warehouse.execute(
                "dispatching/copy_routes.sql", run_id=run_id, source=published.run_id, date=day
            )
        warehouse.execute("scheduling/supersede_schedules.sql", run_id=run_id, date=day, keeps=True)
        if session.is_outdated:
            summary.lines += on_changes(warehouse, run_id)
        summary.add(on_promises(warehouse, run_id))
        summary.add(on_load_risks(day, routed, settings, {t.route.courier for t in routes}))
        return summary, holds

    (summary, holds), warnings = with_travel(workspace, published.state.roster, work)
    warehouse.execute("ingestion/record_inputs.sql", run_id=run_id, first=day, last=day)
    summary.warnings += warnings
    return summary, holds


def _holds(session: EditSession, move: Move, timed: daily.Timed) -> list[Row]:
    """The rows that hold a moved stop in its place, and any other half with the same courier."""
    stop, draft = session.row_of(move.request_id), session.draft
    source = draft.courier_of(stop)
    rows: list[Row] = []
    for half in sorted(daily.halves_of(draft, stop), key=lambda half: half != stop):
        was_after = FIRST if source is None else stop_before(draft.stop_lists[source], half)
        rows.append(
            {
                "date": session.state.day.date,
                "request_id": session.name_of(half),
                "courier_id": timed.route.courier,
                "after_id": as_stored(move.after) if move.after and half == stop else None,
                "is_first": move.first and half == stop,
                "former_courier_id": None if source is None else session.couriers[source],
                "former_after_id": None if was_after == FIRST else session.name_of(was_after),
            }
        )
    return rows


def release_stop(workspace: Workspace, run_id: int, day: date, request_id: str) -> Summary:
    """Free a moved stop and the other half of its pair. The routes stay as they are."""
    with workspace.transaction() as warehouse:
        moves = warehouse.frame("scheduling/moves_of_day.sql", date=day)
        if (own := moves.filter(request_id=as_stored(request_id))).is_empty():
            raise InputError(
                f"No move holds {request_id} on {day}. List those that stand with: rvrp sql "
                "'from moves'"
            )
        ids = moves.filter(load_id=own["load_id"][0])["request_id"].to_list()
        rows: list[Row] = [{"date": day, "request_id": key, "is_first": False} for key in ids]
        _add(warehouse, run_id, "release", f"release of {own['request_id'][0]} on {day}", rows)
    line = (
        f"Released {' and '.join(ids)}. The routes stay as they are until {day} is routed afresh."
    )
    return Summary(lines=[line])


def _add(warehouse: Warehouse, run_id: int, kind: str, what: str, rows: list[Row]) -> int:
    load_id = ledger.add_load(warehouse, run_id, kind, what)
    warehouse.append("moves", pl.DataFrame([row | {"load_id": load_id} for row in rows], _SCHEMA))
    return load_id
