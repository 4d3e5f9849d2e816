"""Proposals for other territories: merge, split or redraw rounds, move a cluster, and swap.

They only need to be plausible. The past days judge them, under all the rules.
"""

from typing import NamedTuple

import numpy as np

from rvrp_model.master.districting import Divider
from rvrp_model.master.scenarios import Solver
from rvrp_model.master.territories import Territories, heirs
from rvrp_model.problem import Indices, nearest
from rvrp_model.search import NOWHERE

_MOST_ROUNDS = 8  # that are divided anew at once
_SMALLEST_CLUSTER, _LARGEST_CLUSTER = 0.02, 0.2  # of a territory's customers
_MOST_TRIES = 20
_CLUSTER_CHANCE, _SWAP_CHANCE = 0.4, 0.2


class Move(NamedTuple):
    """These customers go to these couriers. `iterations` went into finding that."""

    customers: Indices
    couriers: Indices
    iterations: int = 0


class Proposer:
    """Proposes moves. `kinds` has the same number for couriers who are alike."""

    def __init__(
        self, solver: Solver, divider: Divider, kinds: Indices, random: np.random.Generator
    ) -> None:
        self._divider, self._kinds, self._random = divider, kinds, random
        self._travel, self._effort = solver.travel, solver.effort

    def propose(self, territories: Territories) -> Move:
        """A move within the territories' limits. It is empty if none is found."""
        borders, limits = _borders(territories), territories.limits
        move = self._any(territories, borders)
        if limits is None:
            return move
        iterations = move.iterations
        for _ in range(_MOST_TRIES):
            courier = territories.courier.copy()
            courier[move.customers] = move.couriers
            if limits.allow(courier):
                return move._replace(iterations=iterations)
            move = self._across_a_border(territories, borders) if len(borders) else move
        return Move(move.customers[:0], move.couriers[:0], iterations)

    def _any(self, territories: Territories, borders: Indices) -> Move:
        chance = self._random.random()
        if chance < _CLUSTER_CHANCE and len(borders):
            return self._across_a_border(territories, borders)
        if chance > 1 - _SWAP_CHANCE and len(set(self._kinds)) > 1:
            return self._rounds_swapped(territories)
        return self._divided_anew(territories, borders)

    def _across_a_border(self, territories: Territories, borders: Indices) -> Move:
        """Move a cluster to the neighbouring courier, and half the time another back."""
        courier, random = territories.courier, self._random
        inside, outside = random.choice(borders)
        giver, taker = courier[inside], courier[outside]
        share = _SMALLEST_CLUSTER * (_LARGEST_CLUSTER / _SMALLEST_CLUSTER) ** random.random()
        going = self._around(territories, outside, giver, share)
        if random.random() < 0.5:
            shared = borders[(courier[borders] == (giver, taker)).all(axis=1)]
            going = np.append(
                going, self._around(territories, random.choice(shared)[0], taker, share)
            )
        return Move(going, giver + taker - courier[going])

    def _around(self, territories: Territories, centre: int, courier: int, share: float) -> Indices:
        own, places = np.flatnonzero(territories.courier == courier), territories.places
        count = max(1, round(share * len(own)))
        ranks = nearest(places.take(np.array([centre])), places.take(own), self._travel, count)
        return own.take(ranks.ravel())

    def _rounds_swapped(self, territories: Territories) -> Move:
        """Swap the rounds of two unlike couriers, of whom one may have none."""
        one = self._random.choice(territories.rounds)
        other = self._random.choice(np.flatnonzero(self._kinds != self._kinds[one]))
        going = np.flatnonzero(np.isin(territories.courier, (one, other)))
        return Move(going, one + other - territories.courier[going])

    def _divided_anew(self, territories: Territories, borders: Indices) -> Move:
        """Neighbouring rounds become one fewer, one more, or as many, each with an even share."""
        random, courier = self._random, territories.courier
        group = self._neighbouring_rounds(territories, borders)
        spares = np.setdiff1d(np.arange(len(self._kinds)), courier)
        choices = [group, group[:-1]] if len(group) > 1 else [group]
        choices += [np.append(group, random.choice(spares))] if len(spares) else []
        takers, going = (
            choices[random.integers(len(choices))],
            np.flatnonzero(np.isin(courier, group)),
        )
        seed = int(random.integers(2**31))
        given = self._divider.divided(going, takers, self._effort, seed)
        iterations = self._divider.iterations(len(going), len(takers))
        given = np.where(given == NOWHERE, courier[going], given)
        among = np.isin(np.arange(len(self._kinds)), np.append(group, takers))
        kinds = np.where(among, self._kinds, -1 - np.arange(len(among)))
        return Move(
            going, heirs(given, courier[going], territories.weight[going], kinds), iterations
        )

    def _neighbouring_rounds(self, territories: Territories, borders: Indices) -> Indices:
        rounds, sides = territories.rounds, territories.courier[borders]
        size = self._random.integers(1, min(len(rounds), _MOST_ROUNDS) + 1, 2).max()
        group = self._random.choice(rounds, 1)
        while len(group) < size:
            beside = sides[np.isin(sides[:, 0], group) & ~np.isin(sides[:, 1], group), 1]
            group = np.append(
                group, self._random.choice(beside if len(beside) else np.setdiff1d(rounds, group))
            )
        return group


def _borders(territories: Territories) -> Indices:
    """Pairs of neighbouring customers who have different couriers."""
    ours, theirs = territories.courier[:, None], territories.courier[territories.neighbours]
    rows, ranks = np.nonzero((ours != theirs) & (ours != NOWHERE) & (theirs != NOWHERE))
    return np.column_stack([rows, territories.neighbours[rows, ranks]])
