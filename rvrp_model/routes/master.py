"""The master plan: what stays the same from day to day."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from rvrp_model.problem import RELOAD, Day
from rvrp_model.routes.schedule import Schedule


@dataclass(frozen=True)
class MasterPlan:
    """Each courier's customers in order, and when service at each usually starts.

    `trips` has the trip of each customer who is not on the first.
    """

    routes: Mapping[str, tuple[str, ...]]
    usual_start: Mapping[str, float] = field(default_factory=dict)
    trips: Mapping[str, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        customers = [customer for route in self.routes.values() for customer in route]
        if len(set(customers)) < len(customers):
            raise ValueError("a master plan holds each customer at most once")


def master_of(schedule: Schedule) -> MasterPlan:
    return MasterPlan(
        {route.courier: tuple(v.customer for v in route.visits) for route in schedule.routes},
        {visit.customer: visit.start for route in schedule.routes for visit in route.visits},
        {v.customer: v.trip for route in schedule.routes for v in route.visits if v.trip > 1},
    )


def requests_by_customer(day: Day) -> dict[str, list[int]]:
    """Each customer's requests, the most urgent first."""
    requests = day.requests
    found = defaultdict(list)
    customers = requests.customers.tolist()
    for request in np.lexsort((requests.earliest, requests.latest)).tolist():
        found[customers[request]].append(request)
    return dict(found)


def omit_absent(day: Day, master: MasterPlan, *, every_request: bool = False) -> list[list[int]]:
    """The master routes of today's couriers, less the customers who are absent today.

    A customer's further requests may have quite other windows, so unless `every_request` is set
    only the most urgent takes the customer's place in the route.
    """
    today = requests_by_customer(day)
    stop_lists = []
    for courier in day.fleet.couriers:
        present = [customer for customer in master.routes.get(courier, ()) if customer in today]
        order = []
        for _, trip in groupby(present, lambda customer: master.trips.get(customer, 1)):
            order += [
                RELOAD,
                *(i for name in trip for i in today[name][: None if every_request else 1]),
            ]
        stop_lists.append(order[1:])
    return stop_lists
