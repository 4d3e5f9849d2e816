"""When a courier takes the break."""

from rvrp_model.search.kernels.jit import inlined
from rvrp_model.search.kernels.records import Records


@inlined
def has_break(courier: Records) -> bool:
    return bool(courier.break_minutes > 0.0)


@inlined
def is_owed_on_leaving(courier: Records, departure: float) -> bool:
    """A courier who leaves too late to start the break has had it at the depot."""
    return has_break(courier) and departure <= courier.break_by


@inlined
def next_departure(courier: Records, wanted: float) -> float:
    """The first departure from `wanted` on that does not cut short a break at the depot."""
    if has_break(courier) and wanted > courier.break_by:
        return max(wanted, float(courier.break_from + courier.break_minutes))
    return wanted


@inlined
def before_stop(
    courier: Records, arrival: float, start: float, service: float
) -> tuple[float, float, bool]:
    """An owed break comes before a stop where it fits into the wait, or can be put off no longer.

    Returns the time from which the courier only waits, the start, and whether it is still owed.
    """
    rested = max(arrival, courier.break_from) + courier.break_minutes
    if rested <= start or start + service > courier.break_by:
        return arrival + courier.break_minutes, max(start, rested), False
    return arrival, start, True


@inlined
def before_return(courier: Records, back: float) -> tuple[float, bool]:
    """The return, and whether the break is still owed, in which case it follows at the depot."""
    if grace(courier, back) < 0.0:
        return back + courier.break_minutes, False
    return back, True


@inlined
def most_freed(courier: Records) -> float:
    """The time that a change can gain by moving the break into a wait. Bounds must allow for it."""
    return float(courier.break_minutes)


@inlined
def grace(courier: Records, clock: float) -> float:
    """How much later it could be before an owed break is overdue; negative once it is."""
    return float(courier.break_by - clock)


@inlined
def placed(courier: Records, left: float, arrival: float) -> tuple[float, float, float]:
    """For a break on this leg: its start, the arrival, and the minutes of it after the arrival.

    It is taken at the far end if its window allows, and otherwise on the way.
    """
    if grace(courier, arrival) < 0.0:
        return max(left, courier.break_from), arrival + courier.break_minutes, 0.0
    return max(arrival, courier.break_from), arrival, courier.break_minutes


@inlined
def placed_before(courier: Records, departure: float) -> float:
    """When a break at the depot starts: as late as it can."""
    return float(min(courier.break_by, departure - courier.break_minutes))
