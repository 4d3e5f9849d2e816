"""The step that holds each day's requests to the team's own suites, if it has any."""

import polars as pl

from rvrp import InputError
from rvrp.findings import Finding
from rvrp.sql.flat import flat_frame
from rvrp.tasks.planning.stored_days import Period
from rvrp.tasks.validation.expectations import Verdict, judged, suite_files
from rvrp.tasks.workspace import Summary, Workspace, counted


def validate_by_suites(workspace: Workspace, run_id: int, period: Period) -> Summary:
    suites, stop_on = suite_files(workspace), workspace.settings.validation.stop_on_suites
    if missing := [name for name in stop_on if name not in suites]:
        raise InputError(
            f"validation.stop_on_suites names {missing[0]}, but there is no "
            f"gx/expectations/{missing[0]}.json in the workspace. Add it, or take the name out."
        )
    if not suites:
        return Summary()
    with workspace.transaction() as warehouse:
        within = "where date between $first and $last order by date, request_id"
        requests = flat_frame(warehouse, "requests", within, **period._asdict())
        days = {day["date"][0]: day for day in requests.partition_by("date")}
        if verdicts := judged(workspace, run_id, days):
            rows = pl.DataFrame(verdicts, Verdict._fields, orient="row").drop(
                "suite", "is_critical"
            )
            # The message names orders, which rvrp forget erases only from the record of runs.
            message = pl.when(~pl.col("passed")).then(pl.format("{} failed.", "check_name"))
            warehouse.append(
                "validations",
                rows.with_columns(message=message, run_id=run_id, scope=pl.lit("day")),
            )
    failed, docs = [own for own in verdicts if not own.passed], workspace.data_docs / "index.html"
    for own in failed:
        if own.is_critical and own.suite in stop_on:
            raise InputError(
                f"Validation stopped the run. {own.message} Load corrected data with rvrp ingest, "
                f"or take {own.suite} out of validation.stop_on_suites. The details are in {docs}."
            )
    summary = Summary(lines=[f"Expectations: {counted(len(failed), 'failure')}. See {docs}"])
    summary.report(*(Finding("expectation", "alarm", own.message) for own in failed))
    return summary
