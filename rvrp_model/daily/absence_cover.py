"""Who takes the round of a courier who is not working."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import overload

import numpy as np

from rvrp_model.daily.plan import SearchPlan
from rvrp_model.problem import Fleet, altered
from rvrp_model.routes import MasterPlan

# The courier prices rise by this factor while a round is shared out, or all borders would shift.
_SHARING_FACTOR = 10.0


@overload
def cover_absences(plan: MasterPlan, fleet: Fleet) -> MasterPlan: ...
@overload
def cover_absences(plan: SearchPlan, fleet: Fleet) -> SearchPlan: ...
def cover_absences(plan: MasterPlan | SearchPlan, fleet: Fleet) -> MasterPlan | SearchPlan:
    """The plan for a day on which only `fleet` works.

    An absent courier's round goes whole to one who has none. Failing that its customers are free
    to go to anyone, and the others pay more for giving up their own.
    """
    if isinstance(plan, MasterPlan):
        sizes = Counter({courier: len(route) for courier, route in plan.routes.items()})
        return _handed_over(plan, stand_ins(sizes, fleet))
    habits = plan.habits
    spares = stand_ins(Counter(name for name in habits.courier.tolist() if name), fleet)
    courier = np.array([spares.get(name, name) for name in habits.courier.tolist()])
    is_shared = not {*courier.tolist()} <= {"", *fleet.couriers}
    price = habits.courier_price * (_SHARING_FACTOR if is_shared else 1.0)
    former = np.where(
        courier != habits.courier, habits.courier, "" if habits.former is None else habits.former
    )
    habits = replace(habits, courier=courier, courier_price=price, former=former)
    return replace(plan, master=_handed_over(plan.master, spares), habits=habits)


def rounds_taken(
    published: Mapping[str, Sequence[int]], fleet: Fleet, busy: Collection[str] = ()
) -> dict[str, str]:
    """By courier, whose published round it drives. The `busy` stand in for nobody."""
    sizes = Counter({name: len(order) for name, order in published.items()}) + Counter(busy)
    # Routes that are out stay with whoever is there, and nobody gets two.
    successors: list[frozenset[str]] = [
        frozenset() if sizes[name] else replaced.difference(fleet.couriers)
        for name, replaced in zip(fleet.couriers, fleet.replaces, strict=True)
    ]
    spares = stand_ins(sizes, altered(fleet, replaces=np.array(successors)))
    return {spares.get(name, name): name for name, order in published.items() if order}


def stand_ins(rounds: Counter[str], fleet: Fleet) -> dict[str, str]:
    """Who drives another's round.

    A successor does if it has none of its own, or the other is not there. Then the largest round
    of the absent goes to the spare courier with the longest shift, and of equals the largest van.
    """
    taken = {
        former: name
        for name, replaced in zip(fleet.couriers, fleet.replaces, strict=True)
        for former in replaced
        if rounds[former] and not (former in fleet.couriers and rounds[name])
    }
    absent = set(+rounds) - {*fleet.couriers, *taken}
    spare = [
        name for name in fleet.largest_first if not rounds[name] and name not in taken.values()
    ]
    return taken | dict(zip(sorted(absent, key=lambda n: (-rounds[n], n)), spare, strict=False))


def _handed_over(master: MasterPlan, spares: dict[str, str]) -> MasterPlan:
    routes: dict[str, tuple[str, ...]] = {}
    for name, route in master.routes.items():
        if route:
            routes[spares.get(name, name)] = routes.get(spares.get(name, name), ()) + route
    return replace(master, routes=routes)
