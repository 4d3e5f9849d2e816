"""From habits, the last visits and a day's requests to its schedule, with late changes too."""

from rvrp_model.daily.absence_cover import cover_absences, rounds_taken, stand_ins
from rvrp_model.daily.afresh import standing
from rvrp_model.daily.aim import Aim, Multipliers
from rvrp_model.daily.amend import amend
from rvrp_model.daily.departures import held_departures
from rvrp_model.daily.draft import Draft, Penalties, Timed
from rvrp_model.daily.habits import HELD_PRICE, Habits, with_habits
from rvrp_model.daily.penalties import with_penalties
from rvrp_model.daily.plan import Calibration, SearchPlan
from rvrp_model.daily.positions import halves_of, moved, moved_to_best
from rvrp_model.daily.promises import Promises
from rvrp_model.daily.recent import LastVisit, Likeness, Recent
from rvrp_model.daily.repair import fit_in, habit_penalties, handed_over, keep_places, with_reasons
from rvrp_model.daily.search_day import search_day, search_from
from rvrp_model.daily.underway import Loaded, Underway
from rvrp_model.routes import Breach, BreachError, bars

__all__ = [
    "HELD_PRICE",
    "Aim",
    "Breach",
    "BreachError",
    "Calibration",
    "Draft",
    "Habits",
    "LastVisit",
    "Likeness",
    "Loaded",
    "Multipliers",
    "Penalties",
    "Promises",
    "Recent",
    "SearchPlan",
    "Timed",
    "Underway",
    "amend",
    "bars",
    "cover_absences",
    "fit_in",
    "habit_penalties",
    "halves_of",
    "handed_over",
    "held_departures",
    "keep_places",
    "moved",
    "moved_to_best",
    "rounds_taken",
    "search_day",
    "search_from",
    "stand_ins",
    "standing",
    "with_habits",
    "with_penalties",
    "with_reasons",
]
