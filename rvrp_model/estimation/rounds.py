"""Who has which customers now, and who takes over from those who leave."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence, Set
from typing import NamedTuple

_AGEING = 0.75  # a visit counts this share of the next one
_PLAN_VISITS = 1.5  # that the last plan's courier counts for, as of the time of that plan
_CHANCE_VISITS = 2  # added to a courier's chances to come, so that one lucky day makes no owner
_HANDOVER_DAYS = 7  # that a successor may have worked beside the one who leaves
_HARDLY = 0.25  # of a newcomer's days; whoever works fewer has as good as left

DayOfVisits = Mapping[str, str]  # by customer, the courier who came


class Crew(NamedTuple):
    """The couriers of the days to come. Of equal successors, the first in `days` is taken."""

    days: Mapping[str, Collection[int]]  # by courier: the numbers of its days at work
    replaces: Mapping[str, Set[str]]
    is_new: Collection[str]  # they could not have worked on most of the past days


class Rounds(NamedTuple):
    now: dict[str, str]  # by customer: the courier who has it, who may be leaving
    heirs: dict[str, str]  # by courier: who takes over its round

    @property
    def next(self) -> dict[str, str]:
        return {name: self.heirs.get(courier, courier) for name, courier in self.now.items()}


def present_rounds(
    days: Sequence[DayOfVisits], planned: Mapping[str, str], since: int, crew: Crew
) -> Rounds:
    """Find the rounds from past days, oldest first, and from a plan that saw `since` of them.

    Later visits count for more. A stand-in's do not count while the round's owner comes back, or
    has a successor.
    """
    crews = [set(day.values()) for day in days]
    visits: dict[str, list[tuple[int, str]]] = defaultdict(list)
    for number, day in enumerate(days):
        for customer, courier in day.items():
            visits[customer].append((number, courier))
    owners = {name: _owner(own, crews) for name, own in visits.items()} | dict(planned)
    heirs = _heirs(owners, visits, crews, crew, has_plan=bool(planned))
    now = {}
    for customer, owner in owners.items():
        is_planned = customer in planned
        votes = {owner: _PLAN_VISITS if is_planned else 1e-9}
        goes_on = bool(crew.days.get(owner)) or owner in heirs
        for number, courier in visits.get(customer, ()):
            stood_in = goes_on and owner not in crews[number] and courier != heirs.get(owner)
            if not (stood_in or (is_planned and number < since)):
                votes = {name: _AGEING * vote for name, vote in votes.items()}
                votes[courier] = votes.get(courier, 0.0) + 1
        # Anyone who will be there goes before one who will not.
        now[customer] = max(votes, key=lambda n: (bool(crew.days.get(n)) or n in heirs, votes[n]))
    return Rounds(now, {name: heir for name, heir in heirs.items() if name in now.values()})


def _owner(visits: list[tuple[int, str]], crews: list[set[str]]) -> str:
    """The courier who came on the largest share of the days on which it could have."""

    def share(courier: str) -> float:
        chances = sum(courier in crews[number] for number, _ in visits)
        return came[courier] / (chances + _CHANCE_VISITS)

    came = Counter(courier for _, courier in reversed(visits))
    return max(came, key=share)


def _heirs(
    owners: Mapping[str, str],
    visits: Mapping[str, list[tuple[int, str]]],
    crews: list[set[str]],
    crew: Crew,
    *,
    has_plan: bool,
) -> dict[str, str]:
    """Each leaver's successor, the largest round first.

    It is whoever replaces the leaver outright, or else a newcomer. A spare courier takes over only
    a round that others have not shared out yet.
    """
    sizes: Counter[str] = Counter()
    served: Counter[tuple[str, str]] = Counter()
    for customer, owner in owners.items():
        sizes[owner] += len(visits.get(customer, ())) or 1
        served.update((owner, courier) for _, courier in visits.get(customer, ()))
    first = {name: n for n, own in reversed([*enumerate(crews)]) for name in own}
    last = {name: n for n, own in enumerate(crews) for name in own}
    working = {name: days for name, days in crew.days.items() if days}
    heirs = {old: name for name in working for old in crew.replaces.get(name, ()) if old in sizes}
    for leaver in sorted(sizes.keys() - heirs.keys(), key=lambda name: (-sizes[name], name)):
        stays, left = working.get(leaver, ()), last.get(leaver, len(crews))
        offers = {}
        for name in (name for name in working if name not in (leaver, *heirs.values())):
            is_late = name in first and first[name] > max(
                left - _HANDOVER_DAYS, first.get(leaver, 0)
            )
            is_newcomer = (name in crew.is_new or is_late) and 2 * sizes[name] < sizes[leaver]
            is_newcomer &= name not in first or is_late
            is_spare = not (sizes[name] or stays) and (
                has_plan or left >= len(crews) - _HANDOVER_DAYS
            )
            if (is_newcomer and _has_left(stays, working[name])) or is_spare:
                offers[name] = is_newcomer, served[leaver, name], len(working[name])
        if offers:
            heirs[leaver] = max(offers, key=offers.__getitem__)
    return heirs


def _has_left(leaver: Collection[int], newcomer: Collection[int]) -> bool:
    """Whether the other hardly works, or the newcomer works more and mostly after its last day."""
    end = max(leaver, default=-1)
    follows = 2 * sum(day > end for day in newcomer) > len(newcomer) > len(leaver)
    return follows or len(leaver) < _HARDLY * len(newcomer)
