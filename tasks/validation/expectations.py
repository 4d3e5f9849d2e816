"""Running a team's own suites on a day's requests, through Great Expectations."""

import json
import logging
import os
import shutil
from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from rvrp.errors import naming
from rvrp.findings import refusal
from rvrp.tasks.workspace import Workspace

_KEPT_RUNS = 20


class Verdict(NamedTuple):
    """What one expectation found on one day."""

    suite: str
    check_name: str
    date: date
    observed: float
    passed: bool
    is_critical: bool
    message: str


def suite_files(workspace: Workspace) -> dict[str, Path]:
    return {path.stem: path for path in sorted((workspace.root / "gx/expectations").glob("*.json"))}


def judged(workspace: Workspace, run_id: int, days: Mapping[date, pl.DataFrame]) -> list[Verdict]:
    """Run each suite on each day, and write the Data Docs."""
    os.environ.setdefault("GX_ANALYTICS_ENABLED", "false")
    logging.getLogger("great_expectations").setLevel(logging.CRITICAL)
    import great_expectations as gx  # takes seconds, so only a depot with a suite pays

    context = gx.get_context(mode="ephemeral", project_config=_project(workspace))
    asset = context.data_sources.add_pandas("rvrp").add_dataframe_asset("requests")
    batch, verdicts = asset.add_batch_definition_whole_dataframe("day"), list[Verdict]()
    for name, path in suite_files(workspace).items():
        suite = context.suites.add(_suite(name, path))
        definition = gx.ValidationDefinition(name=name, data=batch, suite=suite)
        for day, requests in days.items():
            outcome = context.validation_definitions.add_or_update(definition).run(
                batch_parameters={"dataframe": _with_other_columns(requests).to_pandas()},
                result_format={
                    "result_format": "SUMMARY",
                    "unexpected_index_column_names": ["request_id"],
                },
                run_id=gx.RunIdentifier(run_name=f"run-{run_id:06}-{day}"),
            )
            verdicts += _verdicts(name, day, outcome.results)
    with naming(workspace.data_docs):
        _drop_old_results(workspace)
        context.build_data_docs()
    return verdicts


def _suite(name: str, path: Path) -> Any:
    import great_expectations as gx
    from great_expectations.expectations.expectation_configuration import ExpectationConfiguration

    try:
        stored = json.loads(path.read_bytes())
        # A suite would drop an expectation that it cannot build, and only log that.
        configured = (
            ExpectationConfiguration(**own | {"id": None}) for own in stored["expectations"]
        )
        return gx.ExpectationSuite(name, expectations=[own.to_domain_obj() for own in configured])
    except Exception as error:  # Great Expectations raises errors of many kinds
        why = f"it is not a suite of Great Expectations: {' '.join(str(error).split())}."
        raise refusal("bad_suite", why, str(path), remedy="Mend it, or move it away.") from None


def _with_other_columns(requests: pl.DataFrame) -> pl.DataFrame:
    cells = [json.loads(extra or "{}") for extra in requests["extra"]]
    headers = dict.fromkeys(header for row in cells for header in row if header not in requests)
    others = [pl.Series(h, [row.get(h) for row in cells], pl.String) for h in headers]
    return requests.drop("extra").with_columns(others)


def _verdicts(suite: str, day: date, results: list[Any]) -> Iterator[Verdict]:
    for own in results:
        wanted, found = own.expectation_config, own.result
        column = wanted.kwargs.get("column")
        name = f"{suite}: {wanted.type}" + (f" on {column}" if column else "")
        observed = found.get("unexpected_count", found.get("observed_value"))
        failing = found.get("partial_unexpected_index_list") or ()
        if examples := [row["request_id"] for row in failing if isinstance(row, dict)]:
            detail = f"for {observed} of the requests, such as {', '.join(examples[:3])}"
        elif found:
            detail = f"with {str(observed)[:100]}"
        else:
            detail = "since it could not be run. Is its column there, and of that type"
        message = f"On {day}, {name} failed {detail}{'.' if found else '?'}"
        number = float(observed) if isinstance(observed, int | float) else float("nan")
        is_critical = getattr(wanted.severity, "value", wanted.severity) in ("critical", None)
        yield Verdict(suite, name, day, number, bool(own.success), is_critical, message)


def _drop_old_results(workspace: Workspace) -> None:
    """The pages are built anew from the results that stay."""
    results = sorted(workspace.validation_results.glob("*/run-*"), key=lambda path: path.name)
    kept = sorted({path.name for path in results})[-_KEPT_RUNS:]
    for path in (*results, *workspace.data_docs.glob("validations/*/run-*")):
        if path.name not in kept:
            shutil.rmtree(path)


def _project(workspace: Workspace) -> Any:
    from great_expectations.data_context.types import base

    def folder(path: os.PathLike[str]) -> dict[str, str]:
        return {"class_name": "TupleFilesystemStoreBackend", "base_directory": os.fspath(path)}

    project = base.DataContextConfig(
        store_backend_defaults=base.InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        analytics_enabled=False,
        progress_bars=base.ProgressBarsConfig(globally=False),
        data_docs_sites={
            "reports": {
                "class_name": "SiteBuilder",
                "show_how_to_buttons": False,
                "store_backend": folder(workspace.data_docs),
                "site_index_builder": {"class_name": "DefaultSiteIndexBuilder"},
            }
        },
    )
    results = project.stores[project.validation_results_store_name]
    results["store_backend"] = folder(workspace.validation_results)
    return project
