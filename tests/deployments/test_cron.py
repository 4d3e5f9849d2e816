from datetime import UTC, datetime, timedelta

import pytest

from rvrp import InputError
from rvrp.tasks.workspace import Settings

pytestmark = pytest.mark.slow

SUNDAY = datetime(2026, 3, 29, 23, tzinfo=UTC)  # Berlin's clocks went forward that morning


def settings(cron):
    return Settings(timezone="Europe/Berlin", nightly={"cron": cron})


@pytest.mark.parametrize(
    ("cron", "latest"),
    [
        ("0 22 * * MON-SUN", ["29 20:00", "28 21:00", "27 21:00"]),
        ("@daily", ["29 22:00", "28 23:00", "27 23:00"]),
        ("0 22 ? * MON-FRI", ["27 21:00", "26 21:00", "25 21:00"]),
        ("0 22 * * SAT-THU", ["29 20:00", "28 21:00", "26 21:00"]),
        ("* * * * *", ["29 23:00", "29 22:59", "29 22:58"]),
    ],
)
def test_every_schedule_that_is_served_has_its_past_nights(cron, latest):
    from rvrp.deployments.cron import latest_times, schedule_of

    assert schedule_of(settings(cron)).cron == cron
    times = latest_times(settings(cron), SUNDAY - timedelta(14), SUNDAY, 3)
    assert [f"{time:%d %H:%M}" for time in times] == latest


@pytest.mark.parametrize("cron", ["at ten", "0 25 * * *", "0 22 31 2 *"])
def test_a_schedule_that_never_runs_is_refused(cron):
    from rvrp.deployments.cron import schedule_of

    with pytest.raises(InputError, match=r"nightly\.cron is"):
        schedule_of(settings(cron))
