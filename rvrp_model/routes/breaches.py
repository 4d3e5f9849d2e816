"""What the checker finds: a broken rule, or a figure that is misstated."""

import math
from typing import NamedTuple

# The hard rules, in the order in which a refused move names them.
HARD_RULES = {
    "half a pair": "serves request {request}, whose pair is incomplete",
    "pin": "serves request {request}, which is pinned to another",
    "skill": "lacks a skill for request {request}",
    "pair": "does not serve the pair of request {request} whole, in order and on one trip",
    "road": "has no road to or from request {request}",
    "capacity": "is over capacity{in_kind}",
    "max_stops": "makes too many stops",
    "max_trips": "makes too many trips",
    "max_km": "drives too far",
    "shift_end": "returns after the shift's end",
    "max_duty_minutes": "is on duty for too long",
    "max_work_minutes": "works for too long without a break",
    "deadline": "misses the hard deadline of request {request}",
}
_WORDS = HARD_RULES | {
    "routes": "the routes are not one for each courier",
    "unknown": "request {request} is unknown",
    "count": "request {request} is placed or explained {value:.0f} times",
    "trips": "has its trips out of order, or an empty one",
    "customer": "names the wrong customer at request {request}",
    "before the shift": "leaves before the shift's start",
    "before the goods": "leaves before the goods are ready",
    "put off": "does not leave at the shift's start",
    "times": "has wrong times at {name}",
    "totals": "has wrong totals",
    "no break": "does not get the whole break",
    "break window": "has the break outside its window",
    "break outside the work": "has the break before the work or after it",
    "serves in the break": "serves during the break",
    "leaves in the break": "leaves during the break",
}


class Breach(NamedTuple):
    """A `value` that passes a rule's `limit`. `name` is that of a skill or of a kind of load."""

    rule: str
    courier: int | None = None
    request: int | None = None
    value: float = math.nan
    limit: float = math.nan
    name: str = ""

    def in_words(self) -> str:
        in_kind = f" in {self.name}" if self.name else ""
        return _WORDS[self.rule].format(in_kind=in_kind, **self._asdict())


class BreachError(Exception):
    def __init__(self, *breaches: Breach) -> None:
        super().__init__(*breaches)
        self.breaches = breaches
