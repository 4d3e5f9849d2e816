"""Running checks through Great Expectations, and writing its Data Docs."""

import logging
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from rvrp import RvrpError
from rvrp.errors import naming
from rvrp.tasks.workspace import Workspace


@dataclass(frozen=True)
class Check:
    """A column whose values should lie within limits. `finding` words one that does not."""

    name: str
    lowest: float | None
    highest: float | None
    finding: str


def failing_rows(
    workspace: Workspace, name: str, run_id: int, batch: pl.DataFrame, checks: Sequence[Check]
) -> dict[str, set[int]]:
    """For each check, the rows of the batch that fail it. Nulls are not judged."""
    os.environ.setdefault("GX_ANALYTICS_ENABLED", "false")
    logging.getLogger("great_expectations").setLevel(logging.ERROR)
    import great_expectations as gx  # takes seconds, so only the steps that need it pay

    context = gx.get_context(mode="ephemeral", project_config=_project(workspace))
    asset = context.data_sources.add_pandas("rvrp").add_dataframe_asset(name)
    expectations = [
        gx.expectations.ExpectColumnValuesToBeBetween(
            column=check.name, min_value=check.lowest, max_value=check.highest
        )
        for check in checks
    ]
    definition = gx.ValidationDefinition(
        name=name,
        data=asset.add_batch_definition_whole_dataframe("days"),
        suite=context.suites.add(gx.ExpectationSuite(name, expectations=expectations)),
    )
    checkpoint = gx.Checkpoint(
        name=name,
        validation_definitions=[context.validation_definitions.add(definition)],
        actions=[gx.checkpoint.UpdateDataDocsAction(name="data_docs")],
        result_format={"result_format": "COMPLETE", "unexpected_index_column_names": ["date"]},
    )
    dates = batch["date"].cast(pl.String).fill_null("all days")
    with naming(workspace.reports / "data_docs"):
        outcome = context.checkpoints.add(checkpoint).run(
            batch_parameters={"dataframe": batch.with_columns(dates).to_pandas()},
            run_id=gx.RunIdentifier(run_name=f"run-{run_id:06}"),
        )
    (validation,) = outcome.run_results.values()
    row = {day: i for i, day in enumerate(dates)}
    return {
        result.expectation_config.kwargs["column"]: {row[day] for day in _failing_days(result)}
        for result in validation.results
    }


def _failing_days(result: Any) -> list[str]:
    # An expectation that crashes looks like one that failed, but has no count.
    if "unexpected_count" not in result.result:
        raise RvrpError(f"Great Expectations could not run a check: {result.exception_info}")
    return [found["date"] for found in result.result.get("unexpected_index_list") or ()]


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
                "store_backend": folder(workspace.reports / "data_docs"),
                "site_index_builder": {"class_name": "DefaultSiteIndexBuilder"},
            }
        },
    )
    results = project.stores[project.validation_results_store_name]
    results["store_backend"] = folder(workspace.private / "validations")
    return project
