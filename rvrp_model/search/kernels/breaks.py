"""When a courier takes the break."""

import math

from rvrp_model.search.kernels.jit import inlined
from rvrp_model.search.kernels.records import Records


@inlined
def has_break(courier: Records) -> bool:
    return bool(courier.break_minutes > 0.0)


@inlined
def follows_the_work(courier: Records) -> bool:
    """Whether the time of the break depends on the departure."""
    return has_break(courier) and courier.break_within < math.inf


@inlined
def window(courier: Records, departure: float) -> tuple[float, float]:
    """The first and the last start of the break, for a courier who leaves then."""
    opens = max(courier.break_from, departure + courier.break_after)
    return opens, max(opens, min(courier.break_by, departure + courier.break_within))


@inlined
def owed_on_leaving(courier: Records, departure: float) -> float:
    """The minutes of break to come. A courier who leaves too late has had it at the depot."""
    return float(courier.break_minutes) if departure <= courier.break_by else 0.0


@inlined
def next_departure(courier: Records, wanted: float) -> float:
    """The first departure from `wanted` on that does not cut short a break at the depot."""
    if has_break(courier) and wanted > courier.break_by:
        return max(wanted, float(courier.break_from + courier.break_minutes))
    return wanted


@inlined
def is_taken(rested: float, start: float, service: float, closes: float) -> bool:
    """Whether a break that would end at `rested` comes before a stop.

    It does if it fits into the wait, or if it would be overdue after the service.
    """
    return rested <= start or start + service > closes
