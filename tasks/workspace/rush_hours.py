"""The periods of the setting travel.rush."""

import re
from collections.abc import Mapping
from itertools import pairwise

_DAY = 24 * 60
_TIME = r"\s*([01]?\d|2[0-3]|24(?=:00)):([0-5]\d)\s*"


def rush_periods(rush: Mapping[str, float]) -> list[tuple[float, float, float]]:
    """Start, end and factor, in minutes after midnight. They cover that day and the next, into
    which a night shift runs."""
    periods = []
    for text, factor in rush.items():
        if not (found := re.fullmatch(f"{_TIME}[-\u2013]{_TIME}", text)):
            raise ValueError(f"'{text}' should be two times of day, such as 07:00-09:30")
        start, end = (60 * int(found[at]) + int(found[at + 1]) for at in (1, 3))
        if start == end or start - end == _DAY:
            raise ValueError(f"'{text}' should end at another time than it starts")
        if not 0.1 <= factor <= 10:
            raise ValueError(f"the factor of '{text}' should be from 0.1 to 10, such as 1.4")
        end += _DAY * (end < start)
        for midnight in (-_DAY, 0, _DAY):
            first, last = max(start + midnight, 0), min(end + midnight, 2 * _DAY)
            if first < last:
                periods.append((first, last, factor, text))
    periods.sort()
    for earlier, later in pairwise(periods):
        if later[0] < earlier[1]:
            raise ValueError(f"'{earlier[3]}' and '{later[3]}' should not overlap")
    return [period[:3] for period in periods]
