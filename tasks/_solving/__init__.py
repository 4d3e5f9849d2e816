"""From inputs and settings to plans and checked routes. It stores nothing."""

from rvrp.tasks._solving.clock import ClockChange, clock_change
from rvrp.tasks._solving.guide import Guide
from rvrp.tasks._solving.holds import NO_PLACE, Hold
from rvrp.tasks._solving.planners import Past, Planned, make_plan
from rvrp.tasks._solving.routing import (
    Routed,
    build_day,
    finished,
    in_turn,
    route_day,
    route_days,
    route_together,
    seed_of,
)
from rvrp.tasks._solving.solve_day import Solved, draft_of, solve_day
from rvrp.tasks._solving.traffic import Learnt, learn_traffic, on_learning, on_routing, traffic_of

__all__ = [
    "NO_PLACE",
    "ClockChange",
    "Guide",
    "Hold",
    "Learnt",
    "Past",
    "Planned",
    "Routed",
    "Solved",
    "build_day",
    "clock_change",
    "draft_of",
    "finished",
    "in_turn",
    "learn_traffic",
    "make_plan",
    "on_learning",
    "on_routing",
    "route_day",
    "route_days",
    "route_together",
    "seed_of",
    "solve_day",
    "traffic_of",
]
