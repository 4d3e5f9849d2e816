"""From inputs and settings to plans and checked routes. It stores nothing."""

from rvrp.tasks._solving.planners import Past, Planned, make_plan
from rvrp.tasks._solving.routing import (
    Guide,
    Routed,
    in_turn,
    route_day,
    route_days,
    route_together,
)
from rvrp.tasks._solving.traffic import Learnt, learn_traffic, on_learning, on_routing, traffic_of

__all__ = [
    "Guide",
    "Learnt",
    "Past",
    "Planned",
    "Routed",
    "in_turn",
    "learn_traffic",
    "make_plan",
    "on_learning",
    "on_routing",
    "route_day",
    "route_days",
    "route_together",
    "traffic_of",
]
