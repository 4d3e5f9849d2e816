"""From a day's requests, and a stored plan if there is one, to stored routes."""

from rvrp.tasks._schedule.guides import guide_of
from rvrp.tasks._schedule.kept import read_standing
from rvrp.tasks._schedule.remarks import explaining, in_words, on_standing
from rvrp.tasks._schedule.schedule import choose_baseline, on_changes, route_again, schedule_days
from rvrp.tasks._schedule.standing import Standing
from rvrp.tasks._schedule.stored_routes import store_routes
from rvrp.tasks._schedule.streets import store_streets

__all__ = [
    "Standing",
    "choose_baseline",
    "explaining",
    "guide_of",
    "in_words",
    "on_changes",
    "on_standing",
    "read_standing",
    "route_again",
    "schedule_days",
    "store_routes",
    "store_streets",
]
