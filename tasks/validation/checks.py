"""The validation steps: is the history fit to plan from, and does a day look like it?"""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import polars as pl

import rvrp_model as model
from rvrp import InputError
from rvrp.findings import Finding
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.planning.roster import read_roster
from rvrp.tasks.planning.stored_days import Period, read_days
from rvrp.tasks.validation.suites import validate_by_suites
from rvrp.tasks.workspace import (
    Settings,
    Summary,
    ValidationSettings,
    Workspace,
    counted,
    days_from,
    read_calendar,
)


class Check(NamedTuple):
    """A figure that should lie within limits. `finding` words one that does not."""

    name: str
    lowest: float | None
    highest: float | None
    finding: str

    def passes(self, observed: float) -> bool:
        is_low = self.lowest is not None and observed < self.lowest
        return not (is_low or (self.highest is not None and observed > self.highest))


_HISTORY_CHECKS = (
    Check(
        "history_length",
        5,
        None,
        "the history has only {:.0f} operating days, so its estimates are rough",
    ),
    Check(
        "out_of_reach",
        None,
        0.5,
        "{:.0%} of the requests are too far from every depot to serve within a shift. Check that "
        "latitude and longitude are not swapped, and travel.speed_kmh",
    ),
)
_MAKES_PLANNING_MEANINGLESS = {"out_of_reach"}


def validate_history(workspace: Workspace, run_id: int, history: Period) -> Summary:
    settings = workspace.settings
    with workspace.transaction() as warehouse:
        days = _profiles(warehouse, history, history, settings)
        whole = {
            "history_length": float(days.height),
            "out_of_reach": _share_out_of_reach(warehouse, history, settings),
        }
        batch = pl.concat([days, pl.DataFrame(whole)], how="diagonal")
        checks = (*_day_checks(settings.validation), *_HISTORY_CHECKS)
        results = _judge("history", run_id, batch, checks)
        warehouse.append("validations", results)
    return _verdict(
        workspace, results, {*settings.validation.stop_on, *_MAKES_PLANNING_MEANINGLESS}
    )


def validate_days(
    workspace: Workspace, run_id: int, period: Period, history: Period | None
) -> Summary:
    """Check days against the history. Findings only warn, as a strange day needs routes too."""
    settings = workspace.settings.validation
    none = Period(date.max - timedelta(30), date.max)  # a baseline with no requests
    with workspace.transaction() as warehouse:
        batch = _profiles(warehouse, period, history or none, workspace.settings)
        results = _judge("day", run_id, batch, _day_checks(settings))
        warehouse.append("validations", results)
    summary = _verdict(workspace, results, set(settings.stop_on))
    summary.add(validate_by_suites(workspace, run_id, period))
    return summary


def _day_checks(settings: ValidationSettings) -> tuple[Check, ...]:
    factor, drift = settings.volume_factor, settings.max_service_drift
    return (
        Check("volume", 1 / factor, factor, "the requests are {:.0%} of that weekday's usual"),
        Check(
            "missing_days", None, 0, "{:.0f} usual operating days just before it have no requests"
        ),
        Check(
            "new_customers",
            None,
            settings.max_new_customer_share,
            "{:.0%} of the requests are from new customers",
        ),
        Check("service_drift", -drift, drift, "the mean service time is {:+.0%} off the history's"),
    )


def _profiles(
    warehouse: Warehouse, period: Period, baseline: Period, settings: Settings
) -> pl.DataFrame:
    calendar = read_calendar(warehouse, settings)
    days = days_from(baseline.first, min(period.last, max(calendar.with_requests)))
    return warehouse.frame(
        "validation/day_profiles.sql",
        **period._asdict(),
        baseline_first=baseline.first,
        baseline_last=baseline.last,
        closed=[day for day in days if calendar.why_closed(day)],
    )


def _share_out_of_reach(warehouse: Warehouse, history: Period, settings: Settings) -> float:
    """The share of requests too far for any shift, by straight lines at travel.speed_kmh.

    A request without coordinates counts as near.
    """
    fleet, travel = (
        read_roster(warehouse, settings).rows,
        model.GreatCircle(settings.travel.speed_kmh),
    )
    ends, depots = fleet.ends, fleet.depots
    is_round_trip = fleet.returns & (ends.lat == depots.lat) & (ends.lon == depots.lon)
    reach = (fleet.shift_end - fleet.shift_start) * fleet.speed_factor / (1 + is_round_trip)
    too_far = [
        (travel.minutes(day.requests.places, fleet.depots) > reach).all(axis=1)
        for day in read_days(warehouse, history, settings)
    ]
    return float(np.concatenate(too_far).mean())


def _judge(scope: str, run_id: int, batch: pl.DataFrame, checks: tuple[Check, ...]) -> pl.DataFrame:
    rows = [
        {
            "run_id": run_id,
            "scope": scope,
            "check_name": check.name,
            "date": day,
            "observed": observed,
            "lowest_allowed": check.lowest,
            "highest_allowed": check.highest,
            "passed": check.passes(observed),
            "message": None if check.passes(observed) else _finding(check, day, observed),
        }
        for check in checks
        for day, observed in batch.select("date", check.name).iter_rows()
        if observed is not None
    ]
    return pl.DataFrame(rows, infer_schema_length=None)


def _finding(check: Check, day: date | None, observed: float) -> str:
    text = check.finding.format(observed)
    if observed == 1:
        text = text.replace("operating days", "operating day").replace("it have", "it has")
    return f"On {day} {text}." if day else f"{text[0].upper()}{text[1:]}."


def _verdict(workspace: Workspace, results: pl.DataFrame, stop_on: set[str]) -> Summary:
    findings = {}
    for failed in results.filter(~pl.col("passed")).partition_by("check_name"):
        more = (
            f" Likewise on {counted(failed.height - 1, 'more day')}." if failed.height > 1 else ""
        )
        findings[failed["check_name"][0]] = failed["message"][0] + more
    for name, finding in findings.items():
        if name in stop_on:
            chosen = name in workspace.settings.validation.stop_on
            remedy = f", or take {name} out of validation.stop_on" if chosen else ""
            raise InputError(
                f"Validation stopped the run. {finding} Load corrected data with rvrp ingest"
                f"{remedy}. The details are in the view validations."
            )
    summary = Summary()
    summary.report(*(Finding(name, "warning", text) for name, text in findings.items()))
    return summary
