"""Running a study's missing cases, and writing its tables and plot."""

import json
import math
import threading
from pathlib import Path

import filelock
import polars as pl
from matplotlib.figure import Figure

from rvrp import InputError
from rvrp.research.studies import study_named
from rvrp.research.studies.study import Case, Chart
from rvrp.sql import studies
from rvrp.tasks.workspace import Runner, Summary, counted, report_progress, written_aside
from rvrp_model.support import map_days

_CASES_A_STEP = 12


def run_study(root: Path, runner: Runner, name: str, size: str, data: Path | None) -> Summary:
    """Run the study's missing cases into the folder studies/ of `root`."""
    if size not in ("quick", "full"):
        raise InputError(f"There is no size {size}. Choose quick or full.")
    folder = root / "studies"
    cases, database = study_named(name).cases(size == "full", data), folder / "studies.duckdb"
    folder.mkdir(parents=True, exist_ok=True)
    with filelock.FileLock(folder / ".lock"):
        done = studies.results(database, name)
        missing = [case for case in cases if _key(case) not in done]
        for at in range(0, len(missing), _CASES_A_STEP):
            report_progress("Cases", at, len(missing))
            runner(run_cases, database, name, missing[at : at + _CASES_A_STEP])
        summary = runner(summarise_study, database, name, cases)
    line = f"Ran {counted(len(missing), 'case')}; {len(cases) - len(missing)} were already done."
    summary.lines.insert(0, line)
    return summary


def run_cases(database: Path, name: str, cases: list[Case]) -> None:
    lock = threading.Lock()

    def run(case: Case) -> None:
        rows = json.dumps(study_named(name).run(case))
        with lock:
            studies.store_result(database, name, _key(case), rows)

    map_days(run, cases)


def summarise_study(database: Path, name: str, cases: list[Case]) -> Summary:
    done, table = studies.results(database, name), name.replace("-", "_")
    rows = [
        {key: value for key, value in (case | row).items() if not isinstance(value, dict)}
        for case in cases
        for row in json.loads(done[_key(case)])
    ]
    summary = studies.store_tables(database, table, pl.DataFrame(rows, infer_schema_length=None))
    with written_aside(plot := database.with_name(f"{name}.png")) as draft:
        _draw(summary, study_named(name).chart, draft)
    return Summary(
        lines=[f"The tables {table} and {table}_summary are in {database}, and a plot in {plot}"],
        table=[{key: _shown(value) for key, value in row.items()} for row in summary.to_dicts()],
    )


def _key(case: Case) -> str:
    return json.dumps(case, sort_keys=True)


def _shown(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{round(value, 3) + 0:g}"
    return "-" if value is None else str(value)


def _draw(summary: pl.DataFrame, chart: Chart, path: Path) -> None:
    groups = summary.partition_by(chart.groups) if chart.groups else [summary]
    figure = Figure(figsize=(4 * len(chart.measures) + 1, 3 * len(groups)), layout="constrained")
    panels = figure.subplots(len(groups), len(chart.measures), squeeze=False)
    for row, group in zip(panels, groups, strict=True):
        for axes, measure in zip(row, chart.measures, strict=True):
            for line in group.partition_by(chart.lines):
                values = line[measure].cast(pl.Float64).fill_null(math.nan)
                axes.plot(line[chart.x], values, marker="o", label=str(line[chart.lines][0]))
            title = f"{chart.groups}: {group[chart.groups][0]}" if chart.groups else ""
            axes.set(xlabel=chart.x, ylabel=measure, title=title)
        row[-1].legend(title=chart.lines, fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    figure.savefig(path, dpi=110)
