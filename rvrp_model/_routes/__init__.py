"""From orders of stops to schedules and master plans, with their checker and their measures."""

from rvrp_model._routes.check import find_faults
from rvrp_model._routes.master import MasterPlan, master_of, omit_absent, requests_by_customer
from rvrp_model._routes.measures import Measures, first_visits, legs, measure, revisits
from rvrp_model._routes.reasons import peak_of, with_other_half
from rvrp_model._routes.schedule import Reason, Reload, Route, Schedule, Visit
from rvrp_model._routes.shortage import shortages
from rvrp_model._routes.tally import Tally, money, tally
from rvrp_model._routes.timetable import timed_route, timetable

__all__ = [
    "MasterPlan",
    "Measures",
    "Reason",
    "Reload",
    "Route",
    "Schedule",
    "Tally",
    "Visit",
    "find_faults",
    "first_visits",
    "legs",
    "master_of",
    "measure",
    "money",
    "omit_absent",
    "peak_of",
    "requests_by_customer",
    "revisits",
    "shortages",
    "tally",
    "timed_route",
    "timetable",
    "with_other_half",
]
