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

__all__ = [
    "Guide",
    "Past",
    "Planned",
    "Routed",
    "in_turn",
    "make_plan",
    "route_day",
    "route_days",
    "route_together",
]
