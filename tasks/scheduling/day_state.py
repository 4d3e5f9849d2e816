"""A day as it stands before it is routed again."""

import math
from dataclasses import dataclass, field

import rvrp_model as model
from rvrp.tasks.planning.clock_change import ClockChange
from rvrp.tasks.planning.roster import Roster
from rvrp.tasks.planning.routing_inputs import RoutingInputs
from rvrp.tasks.planning.stored_days import StoredDay
from rvrp.tasks.workspace import Summary


@dataclass(eq=False)
class DayState:
    """A day's published routes, moves and progress.

    `fleet` has a courier who is off too, if that one had left.
    """

    day: StoredDay
    inputs: RoutingInputs
    roster: Roster
    fleet: model.Fleet | None
    change: ClockChange | None = None
    notes: Summary = field(default_factory=Summary)

    @property
    def rows(self) -> dict[str, int]:
        return {key: row for row, key in enumerate(self.day.rows["request_id"])}

    def clock(self, minute: float) -> str:
        whole = math.floor((self.change.shown(minute) if self.change else minute) + 1e-6)
        return f"{whole // 60 % 24:02}:{whole % 60:02}"


def on_lapse(state: DayState, request_id: str, why: str) -> str:
    return f"The move of {request_id} on {state.day.date} {why}."
