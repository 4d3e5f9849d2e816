"""The places where routes start and end, which the source of travel times must know."""

from typing import NamedTuple

import rvrp_model as model


class Bases(NamedTuple):
    """The couriers' depots, and then their ends."""

    places: model.Places
    couriers: list[str]
    roles: list[str]  # depot or end
