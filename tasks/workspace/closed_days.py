"""The entries of nightly.closed: dates, ranges of dates, and countries."""

import re
from collections.abc import Callable
from datetime import date
from functools import cache


@cache
def closure(entry: str) -> Callable[[date], str | None]:
    """Parse an entry into a function that says why a day is closed, if it is."""
    if place := re.fullmatch(r"([A-Za-z]{2,3})(?:-([^\W_][\w ]*))?", entry):
        return _public_holidays(place[1].upper(), place[2])
    try:
        ends = [date.fromisoformat(end.strip()) for end in entry.split("..", 1)]
    except ValueError:
        ends = []
    if not ends or ends[-1] < ends[0]:
        raise ValueError(
            f"'{entry}' should be like 2026-12-25, 2026-12-24..2027-01-01, NL or DE-BY"
        )
    return lambda day: "nightly.closed lists it" if ends[0] <= day <= ends[-1] else None


def _public_holidays(country: str, region: str | None) -> Callable[[date], str | None]:
    import holidays

    try:
        regions = {name.upper(): name for name in holidays.country_holidays(country).subdivisions}
    except NotImplementedError:
        raise ValueError(f"{country} is no country whose holidays are known, such as NL") from None
    if region and region.upper() not in regions:
        raise ValueError(f"{country} has no region {region}; it has {', '.join(regions) or 'none'}")
    found = holidays.country_holidays(country, regions[region.upper()] if region else None)
    return lambda day: f"it is a public holiday, {found[day]}" if day in found else None
