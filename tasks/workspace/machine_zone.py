"""The name of this machine's time zone, which Prefect's schedules and rvrp.toml need."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo, available_timezones

from rvrp import InputError


def machine_zone_name() -> str:
    """A TZ such as CET-1CEST has no name, so it gets that of a zone whose clocks show the same."""
    import tzlocal

    today = datetime.now(UTC).replace(minute=0, second=0, microsecond=0)
    year = [(today + timedelta(days)).astimezone() for days in range(366)]

    def agrees(name: str) -> bool:
        zone = ZoneInfo(name)
        return all(moment.astimezone(zone).utcoffset() == moment.utcoffset() for moment in year)

    if agrees(name := tzlocal.get_localzone_name() or "UTC"):
        return name
    names = sorted(available_timezones() - {"localtime"}, key=lambda name: (len(name), name))
    if found := next(filter(agrees, names), None):
        return found
    raise InputError(
        "This machine's time zone has no name. Set TZ, or timezone in rvrp.toml, to a name such as "
        "Europe/Amsterdam."
    )
