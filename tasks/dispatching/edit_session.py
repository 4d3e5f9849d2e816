"""A routed day laid out for editing: what a move would do, and why a stop is where it is."""

from datetime import date, time
from typing import NamedTuple

import rvrp_model as model
from rvrp import InputError
from rvrp.sql import snapshot
from rvrp.tasks.dispatching import explain
from rvrp.tasks.dispatching.move_costs import MoveCosts
from rvrp.tasks.dispatching.routed_day import Published, read_published
from rvrp.tasks.planning.route_days import Routed, build_day, seed_of
from rvrp.tasks.planning.solve_day import Solved, draft_of, solve_day
from rvrp.tasks.planning.travel import with_travel
from rvrp.tasks.scheduling.messages import explaining, in_words, on_day_state
from rvrp.tasks.workspace import Settings, Summary, Workspace, as_stored, some_of
from rvrp_model import daily
from rvrp_model.problem import FIRST

_SAME_MINUTE = 0.01


class Move(NamedTuple):
    """A stop and its new courier. With neither `after` nor `first`, it takes the cheapest place."""

    request_id: str
    to: str
    after: str | None = None
    first: bool = False


def open_session(workspace: Workspace, day: date, now: time | None = None) -> "EditSession":
    """Open a session on the snapshot, so that it keeps no run waiting."""
    with snapshot.reading(workspace.snapshot) as warehouse:
        published = read_published(warehouse, workspace.settings, day, now)
    session, warnings = with_travel(
        workspace,
        published.state.roster,
        lambda travel: EditSession(published, travel, workspace.settings),
    )
    session.notes.warnings += warnings
    return session


class EditSession:
    """A routed day in memory, on which moves are priced.

    Routes that are outdated are first brought up to date, as `keep` would. It needs the travel
    times only while it is made, and is for one thread at a time.
    """

    def __init__(self, published: Published, travel: model.Travel, settings: Settings) -> None:
        state = self.state = published.state
        inputs, self.revision, self.notes = state.inputs, published.revision, Summary()
        assert state.fleet
        day, self.change = build_day(state.day, inputs, state.fleet, travel, settings)
        self.couriers, self.rows = day.fleet.couriers, state.rows
        stop_lists = [list((inputs.published or {}).get(c, ())) for c in self.couriers]
        told = inputs.departures or {}
        self.draft = draft_of(day, stop_lists, told, inputs, settings)
        self.is_outdated = not (
            published.has_same_orders
            and set(told) <= set(self.couriers)
            and not any(self.draft.timed(k, order).breaches for k, order in enumerate(stop_lists))
        )
        if self.is_outdated:
            with explaining([state]):
                _, kept, lapses, _ = solve_day(
                    day, inputs, travel, settings, seed_of(state.day, settings)
                )
            told = {route.courier: route.start for route in kept.routes if route.visits}
            self.draft = draft_of(day, kept.stop_lists, told, inputs, settings)
            self.notes = on_day_state(state, Routed(kept, lapses=lapses))
            self.notes.lines.insert(
                0, "The routes are outdated, so their changes are fitted in first, as by --keep."
            )
        self.draft.glued = {hold.request for hold in inputs.holds if hold.after is not None}
        self.schedule = self.draft.result()[1]
        is_on_time = set(published.returns) == set(self.couriers) and all(
            abs(published.returns[route.courier] - route.finish) < _SAME_MINUTE
            for route in self.schedule.routes
            if route.visits
        )
        self.is_as_stored = is_on_time and published.has_same_now and not self.is_outdated
        if not (is_on_time or self.is_outdated):
            self.notes.lines.append(
                "The couriers, the plan or the settings have changed, so all routes are timed anew."
            )
        self._costs = MoveCosts(self.draft.day, self.schedule, inputs.plan, published.recent)

    def routes_after(self, move: Move) -> list[daily.Timed]:
        """The routes that a move changes, as they would then be."""
        stop, courier = self.row_of(move.request_id), self._number_of(move.to)
        if move.after is not None and move.first:
            raise InputError("Give --after or --first, and not both.")
        after = FIRST if move.first else None
        if move.after is not None:
            if (after := self.row_of(move.after)) == stop:
                raise InputError(f"{move.after} cannot follow itself. Name another stop.")
            if (other := self.draft.courier_of(after)) != courier:
                where = "in no route" if other is None else f"with {self.couriers[other]}"
                raise InputError(
                    f"{move.after} is {where}. Name a stop of {self.couriers[courier]} to follow."
                )
        try:
            return daily.moved(self.draft, stop, courier, after)
        except daily.BreachError as error:
            where = "there" if after is not None else f"to {self.couriers[courier]}"
            counted = ", with the day's latest changes fitted in" if self.is_outdated else ""
            raise InputError(
                f"{self.name_of(stop)} cannot go {where}: {in_words(self.state, error.breaches)}"
                f"{counted}. Nothing was changed."
            ) from None

    def preview(self, move: Move) -> Summary:
        return self.account(move, self.routes_after(move), "Would move")

    def account(self, move: Move, routes: list[daily.Timed], verb: str) -> Summary:
        stop, changed = self.row_of(move.request_id), {t.courier: t.route for t in routes}
        after = [changed.get(k, route) for k, route in enumerate(self.schedule.routes)]
        summary = Summary()
        summary.add(self.notes)
        summary.add(explain.move(self.state, self.schedule, self.draft, stop, routes, verb))
        summary.table = self._costs.table(after)
        return summary

    def why(self, request_id: str) -> list[str]:
        stop = self.row_of(request_id)
        return [
            *explain.ties(self.state, self._costs, stop),
            *explain.next_best(self.state, self.schedule, self.draft, stop),
        ]

    def solved_with(self, routes: list[daily.Timed]) -> Solved:
        """Apply a move and return the day's solution. The session cannot be used afterwards."""
        self.draft.take(*routes)
        return Solved(*daily.with_reasons(self.draft))

    def row_of(self, request_id: str) -> int:
        if (row := self.rows.get(as_stored(request_id))) is None:
            day = self.state.day.date
            raise InputError(
                f"There is no request {request_id} on {day}. List the day's with: rvrp sql "
                f"\"from requests where date = '{day}'\""
            )
        return row

    def name_of(self, row: int) -> str:
        return str(self.state.day.rows["request_id"][row])

    def _number_of(self, courier: str) -> int:
        if as_stored(courier) not in self.couriers:
            raise InputError(
                f"No courier {courier} works on {self.state.day.date}. Choose one of: "
                f"{some_of(list(self.couriers), 50)}."
            )
        return self.couriers.index(as_stored(courier))
