"""Random numbers from a state that each search owns, so that threads cannot disturb each other."""

import numpy as np
from numpy.typing import NDArray

from rvrp_model.search.kernels.jit import inlined

Rng = NDArray[np.uint64]


def seeded(*keys: int) -> Rng:
    return np.asarray(np.random.SeedSequence(keys).generate_state(1, np.uint64), np.uint64)


@inlined
def uniform(rng: Rng) -> float:
    """In [0, 1), by Steele, Lea and Flood's SplitMix64."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inlined
def below(rng: Rng, limit: int) -> int:
    return int(uniform(rng) * limit)
