"""The dissertation's synthetic instances."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial.distance import cdist

from rvrp_model.cvrp.instance import Instance

_CLUSTER_RADIUS = 20.0


def lognormal_instance(
    customers: int,
    *,
    vehicles: int,
    capacity: float,
    mean: float = 4.5,
    deviation: float = 3.375,
    symmetric: bool = False,
    seed: int = 0,
) -> Instance:
    """Section 3.3: unit demands, and each cost drawn by itself."""
    variance = np.log1p((deviation / mean) ** 2)
    random, shape = np.random.default_rng(seed), (customers + 1,) * 2
    cost = random.lognormal(np.log(mean) - variance / 2, np.sqrt(variance), shape)
    if symmetric:
        cost = np.triu(cost) + np.triu(cost, 1).T
    demand = np.append(0.0, np.ones(customers))
    return Instance(cost=cost, demand=demand, capacity=capacity, vehicles=vehicles)


def clustered_instance(
    sizes: Sequence[int],
    ratio: float,
    *,
    capacity: float,
    demand: float = 100.0,
    last_at_depot: bool = False,
    seed: int = 0,
) -> Instance:
    """Sections 3.3.5 and 4.5.2: a vehicle for each cluster, whose centre is `ratio` radii out."""
    random = np.random.default_rng(seed)
    centres = ratio * np.exp(2j * np.pi * random.random(len(sizes)))
    centres[-1] *= not last_at_depot
    around = np.sqrt(random.random(sum(sizes))) * np.exp(2j * np.pi * random.random(sum(sizes)))
    points = _CLUSTER_RADIUS * np.append(0, np.repeat(centres, sizes) + around)
    coordinates = np.column_stack([points.real, points.imag])
    return Instance(
        cost=cdist(coordinates, coordinates),
        demand=np.append(0.0, np.full(sum(sizes), demand)),
        capacity=capacity,
        vehicles=len(sizes),
        coordinates=coordinates,
    )
