"""nightly.cron, as Prefect's scheduler reads it. Nothing else parses it."""

import asyncio
from datetime import UTC, datetime, timedelta

from prefect.schedules import Cron, Schedule
from prefect.server.schemas.schedules import CronSchedule

from rvrp import InputError
from rvrp.tasks.workspace import Settings

_STRIDE = timedelta(hours=12)  # Prefect gives at most 1,000 times at once


def schedule_of(settings: Settings) -> Schedule:
    cron, zone = settings.nightly.cron, settings.zone.key
    try:
        asyncio.run(CronSchedule(cron=cron, timezone=zone).get_dates(n=1))  # 31 February has none
    except ValueError as error:
        raise InputError(f'nightly.cron is "{cron}", but should be like "0 22 * * *".') from error
    return Cron(cron, timezone=zone)


def latest_times(settings: Settings, since: datetime, until: datetime, most: int) -> list[datetime]:
    """When the night was due in that period, the latest first."""
    schedule = CronSchedule(cron=settings.nightly.cron, timezone=settings.zone.key)
    times: set[datetime] = set()
    while until > since and len(times) < most:
        found = asyncio.run(schedule.get_dates(start=max(until - _STRIDE, since), end=until))
        times.update(datetime.fromtimestamp(time.timestamp(), UTC) for time in found)
        until -= _STRIDE
    return sorted(times, reverse=True)[:most]
