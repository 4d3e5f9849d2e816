"""From orders of stops to schedules and master plans, with their checker and their measures."""

from rvrp_model.routes.check import find_faults
from rvrp_model.routes.master import MasterPlan, master_of, omit_absent, requests_by_customer
from rvrp_model.routes.measures import Measures, first_visits, legs, measure, revisits
from rvrp_model.routes.reasons import peak_of, with_other_half
from rvrp_model.routes.schedule import Reason, Reload, Route, Schedule, Visit
from rvrp_model.routes.shortage import shortages
from rvrp_model.routes.tally import Tally, money, tally
from rvrp_model.routes.timetable import timed_route, timetable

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
