"""Whom each courier replaces: as the couriers' file says, or by joining as the other leaves."""

from collections.abc import Iterable
from typing import Any


def replaced_by_each(
    careers: list[dict[str, Any]], stated: Iterable[tuple[str, str]]
) -> dict[str, set[str]]:
    """By courier, those whom it replaces, and those whom they replaced in turn.

    `careers` are the rows of joiners_and_leavers.sql. Of several who join, the first takes over,
    and of those the one whose van and hours are most like the leaver's.
    """
    before = {own["courier_id"]: own["replaces"] for own in careers if own["replaces"]}
    before |= dict(stated)
    pairs = [
        (
            new["first_load"],
            -old["last_load"],
            sum(ours != theirs for ours, theirs in zip(old["traits"], new["traits"], strict=True)),
            new["courier_id"],
            old["courier_id"],
        )
        for old in careers
        if old["has_left"]
        for new in careers
        if new["first_load"] > old["last_load"]
    ]
    for *_, newcomer, leaver in sorted(pairs):
        if newcomer not in before and leaver not in before.values():
            before[newcomer] = leaver
    found: dict[str, set[str]] = {}
    for courier in before:
        found[courier], name = set(), courier
        while (name := before.get(name, courier)) != courier and name not in found[courier]:
            found[courier].add(name)
    return found
