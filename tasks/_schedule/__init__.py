"""From a day's requests, and a stored plan if there is one, to stored routes."""

from rvrp.tasks._schedule.schedule import choose_baseline, schedule_days

__all__ = ["choose_baseline", "schedule_days"]
