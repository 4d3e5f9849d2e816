"""From orders of stops to schedules and master plans, with their checker and their measures."""

from rvrp_model.routes.breaches import HARD_RULES, Breach, BreachError
from rvrp_model.routes.check import bars, find_breaches, find_faults, route_breaches
from rvrp_model.routes.lateness import Cause, late_causes
from rvrp_model.routes.load_risk import LoadRisk, load_risks
from rvrp_model.routes.master import MasterPlan, master_of, omit_absent, requests_by_customer
from rvrp_model.routes.measures import Measures, first_visits, legs, measure, revisits
from rvrp_model.routes.reasons import peak_of, with_other_half
from rvrp_model.routes.schedule import Reason, Reload, Route, Schedule, Visit
from rvrp_model.routes.shortage import shortages
from rvrp_model.routes.tally import Tally, money, tally
from rvrp_model.routes.timetable import timed_route, timetable

__all__ = [
    "HARD_RULES",
    "Breach",
    "BreachError",
    "Cause",
    "LoadRisk",
    "MasterPlan",
    "Measures",
    "Reason",
    "Reload",
    "Route",
    "Schedule",
    "Tally",
    "Visit",
    "bars",
    "find_breaches",
    "find_faults",
    "first_visits",
    "late_causes",
    "legs",
    "load_risks",
    "master_of",
    "measure",
    "money",
    "omit_absent",
    "peak_of",
    "requests_by_customer",
    "revisits",
    "route_breaches",
    "shortages",
    "tally",
    "timed_route",
    "timetable",
    "with_other_half",
]
