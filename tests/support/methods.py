"""Every way to route a day, behind one call."""

import pytest

import rvrp_model as model
from rvrp_model.daily import amend
from support.days import aim, habits

TRAVEL = model.GreatCircle(20)
METHODS = ["independent", "hybrid", "reschedule", "search", "amend"]
every_method = pytest.mark.parametrize("method", METHODS)


def solve(day, method, master=None, published=None, **options):
    master = master or model.MasterPlan({"k0": tuple(sorted(set(day.requests.customers)))})
    if method == "independent":
        return model.independent_insertion(day)
    if method == "search":
        plan = model.SearchPlan(master, habits(["x"], ["k0"]), aim())
        return model.search_day(day, plan, TRAVEL, effort=0.1, **options)
    if method == "amend":
        some = {"k0": range(len(day.requests) * 2 // 3)}
        return amend(day, some if published is None else published, TRAVEL)
    return model.apply_recourse(day, master, recourse=method)
