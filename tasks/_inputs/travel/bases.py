"""The places where routes start and end, which the source of travel times must know."""

from typing import NamedTuple

import rvrp_model as model
from rvrp.tasks._inputs.roster import Roster


class Bases(NamedTuple):
    """First each depot, then each end."""

    places: model.Places
    couriers: list[str]
    roles: list[str]  # depot or end


def bases_of(couriers: model.Fleet | Roster) -> Bases:
    if isinstance(couriers, Roster):
        fleet, names = couriers.rows, [shift["courier_id"] for shift in couriers.shifts]
    else:
        fleet, names = couriers, list(couriers.couriers)
    roles = ["depot"] * len(names) + ["end"] * len(names)
    return Bases(model.Places.join(fleet.depots, fleet.ends), names * 2, roles)
