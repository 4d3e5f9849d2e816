"""From habits, the last visits and a day's requests to its schedule, with late changes too."""

from rvrp_model.daily.aim import Aim, Pressure
from rvrp_model.daily.amend import amend
from rvrp_model.daily.cover import cover_absences, rounds_taken
from rvrp_model.daily.departures import held_departures
from rvrp_model.daily.fees import HABIT_COURIER, HABIT_TIME, with_fees
from rvrp_model.daily.habits import Habits, with_habits
from rvrp_model.daily.plan import Calibration, SearchPlan
from rvrp_model.daily.recent import LastVisit, Likeness, Recent
from rvrp_model.daily.search_day import search_day, search_from

__all__ = [
    "HABIT_COURIER",
    "HABIT_TIME",
    "Aim",
    "Calibration",
    "Habits",
    "LastVisit",
    "Likeness",
    "Pressure",
    "Recent",
    "SearchPlan",
    "amend",
    "cover_absences",
    "held_departures",
    "rounds_taken",
    "search_day",
    "search_from",
    "with_fees",
    "with_habits",
]
