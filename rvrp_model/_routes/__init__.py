"""From orders of stops to schedules and master plans, with their checker and their measures."""

from rvrp_model._routes.check import find_faults
from rvrp_model._routes.master import MasterPlan, master_of, omit_absent, requests_by_customer
from rvrp_model._routes.measures import Measures, legs, measure, revisits
from rvrp_model._routes.schedule import Reason, Route, Schedule, Visit, timetable
from rvrp_model._routes.shortage import shortages

__all__ = [
    "MasterPlan",
    "Measures",
    "Reason",
    "Route",
    "Schedule",
    "Visit",
    "find_faults",
    "legs",
    "master_of",
    "measure",
    "omit_absent",
    "requests_by_customer",
    "revisits",
    "shortages",
    "timetable",
]
