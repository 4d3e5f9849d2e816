"""The rules that each customer's requests usually have, so that plans keep to them too."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence

import numpy as np

from rvrp_model.problem import ALONE, Floats, Places, Requests, altered, partners


def usual_rules(history: Sequence[Requests], places: Places) -> Requests:
    """A row for each of the `places`, in the order of their names, with the skills, the pin, the
    gaps between windows and the other half that it has on more than half of its days."""
    size, row = len(places), {name: i for i, name in enumerate(places.names.tolist())}
    days = Counter(name for day in history for name in set(day.customers.tolist()))
    seen = Counter(fact for day in history for fact in set(_facts(day)))
    skills: list[set[str]] = [set() for _ in range(size)]
    pins, pairs, gaps = [""] * size, [""] * size, {}
    for (name, kind, value), count in sorted(
        seen.items(), key=lambda item: (item[1], str(item[0]))
    ):
        if 2 * count <= days[name]:
            continue
        if kind == "skill":
            skills[row[name]].add(str(value))
        elif kind == "pin":
            pins[row[name]] = str(value)
        elif kind == "gaps":
            gaps[row[name]] = np.reshape(np.array(value), (-1, 2))
        else:
            pairs[row[name]] = str(sorted([row[name], row[str(value)]]))
    is_hard = any(day.hard_deadlines for day in history)
    usual = Requests(places, skills=skills, pinned_to=pins, pair=pairs, hard_deadlines=is_hard)
    usual.gaps = np.full((size, max(map(len, gaps.values()), default=0), 2), np.inf)
    for at, own in gaps.items():
        usual.gaps[at, : len(own)] = own
    return usual


def _facts(day: Requests) -> Iterator[tuple[str, str, Hashable]]:
    names, partner = day.customers.tolist(), partners(day)
    for i in np.flatnonzero(day.skills):
        yield from ((names[i], "skill", skill) for skill in day.skills[i])
    for i in np.flatnonzero(day.pinned_to != ""):
        yield names[i], "pin", str(day.pinned_to[i])
    for i in np.flatnonzero(np.isfinite(day.gaps).any(axis=(1, 2))):
        yield names[i], "gaps", tuple(day.gaps[i][np.isfinite(day.gaps[i])].tolist())
    for i in np.flatnonzero(partner != ALONE):
        yield names[i], "pair", names[partner[i]]


def with_whole_pairs(requests: Requests) -> Requests:
    """Unpair each customer whose other half is missing."""
    return altered(requests, pair=np.where(partners(requests) == ALONE, "", requests.pair))


Amount = tuple[str, str]  # a column of the requests, and the name in it, if it has names


def further_amounts(history: Iterable[Requests]) -> list[Amount]:
    """The pick-ups, named loads and ready times that are in use."""
    found = [
        amount
        for day in history
        for amount in (
            *((column, "") for column in ("pickup", "ready_at") if getattr(day, column).any()),
            *((column, name) for column in ("demands", "pickups") for name in getattr(day, column)),
        )
    ]
    return list(dict.fromkeys(found))


def amount_of(requests: Requests, amount: Amount) -> Floats:
    column, name = getattr(requests, amount[0]), amount[1]
    return np.asarray(column.get(name, np.zeros(len(requests))) if name else column)


def with_amounts(requests: Requests, amounts: dict[Amount, Floats]) -> Requests:
    changed = altered(requests, demands=dict(requests.demands), pickups=dict(requests.pickups))
    for (column, name), values in amounts.items():
        if name:
            getattr(changed, column)[name] = values
        else:
            setattr(changed, column, values)
    return changed
