"""What routes carry, how far they go, and what they cost."""

import math
from dataclasses import dataclass

import numpy as np

from rvrp_model.problem import RELOAD, Day, Floats, Goods, Travel, goods_of, kilometres_by
from rvrp_model.routes.schedule import Route, Schedule


@dataclass(frozen=True, kw_only=True, eq=False)
class Tally:
    """A route's kilometres, loads and cost. A figure that is unknown or not in use is NaN.

    `legs` has the kilometres to each of the route's `calls`, and then to its end. `loads` has what
    is on board on each of those legs, by kind; the plain kind has an empty name.
    """

    legs: Floats
    loads: dict[str, Floats]
    cost: float

    @property
    def kilometres(self) -> float:
        return float(self.legs.sum())


def tally(day: Day, schedule: Schedule, travel: Travel) -> list[Tally]:
    """Tally each route. `travel` gives the kilometres, where the day does not hold them."""
    goods, found = goods_of(day), []
    for courier, (route, order) in enumerate(
        zip(schedule.routes, schedule.stop_lists, strict=True)
    ):
        legs = _legs(day, courier, order, travel)
        cost = _cost(day, courier, route, float(legs.sum()))
        found.append(Tally(legs=legs, loads=_loads(goods, order), cost=cost))
    return found


def money(day: Day, schedule: Schedule) -> float:
    """The routes' costs together. A day whose kilometres cost anything holds them."""
    routes = enumerate(zip(schedule.routes, schedule.stop_lists, strict=True))
    return sum(
        _cost(day, k, route, _legs(day, k, order, None).sum()) for k, (route, order) in routes
    )


def _legs(day: Day, courier: int, order: list[int], travel: Travel | None) -> Floats:
    if not order:
        return np.zeros(1)
    nodes = np.array([day.depot(courier), *order, day.ends[courier]])
    nodes[nodes == RELOAD] = day.depot(courier)
    if day.kilometres is not None:
        return np.asarray(day.kilometres[nodes[:-1], nodes[1:]])
    if travel is None:
        return np.full(len(nodes) - 1, np.nan)
    path = day.places.take(nodes)
    legs = np.diagonal(kilometres_by(travel, path, path), offset=1).copy()
    legs[-1] = legs[-1] if day.fleet.returns[courier] else 0.0
    return legs


def _loads(goods: Goods, order: list[int]) -> dict[str, Floats]:
    stops, legs = np.array([RELOAD, *order]), []
    for trip in np.split(stops, np.flatnonzero(stops == RELOAD))[1:]:
        loaded = goods.loaded[trip[1:]].sum(axis=0)
        legs.append(np.vstack([loaded, goods.change[trip[1:]]]).cumsum(axis=0))
    return dict(zip(goods.names, np.vstack(legs).round(9).T + 0.0, strict=True))


def _cost(day: Day, courier: int, route: Route, kilometres: float) -> float:
    fleet = day.fleet
    if not (fleet.has_costs and route.visits):
        return 0.0 if fleet.has_costs else math.nan
    driving = fleet.cost_per_km[courier] * kilometres if fleet.cost_per_km[courier] else 0.0
    hours = (route.finish - route.start) / 60
    return float(fleet.fixed_cost[courier] + driving + fleet.cost_per_hour[courier] * hours)
