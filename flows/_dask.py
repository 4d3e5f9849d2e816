"""Where a flow's tasks run."""

from typing import Any

from rvrp import InputError, MissingError


def on_dask(flow: Any, workers: int | None, address: str | None) -> Any:
    """The flow on a local cluster of that many workers, or on the cluster at that address."""
    if not workers and not address:
        return flow
    if workers and address:
        raise InputError(
            "Give --workers for a local cluster or --dask for a running one, not both."
        )
    try:
        from prefect_dask import DaskTaskRunner
    except ImportError as error:
        raise MissingError(
            "Dask is an extra. In rvrp's folder, run: pip install './[dask]'"
        ) from error
    local = {
        "n_workers": workers,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    runner = DaskTaskRunner(address=address) if address else DaskTaskRunner(cluster_kwargs=local)
    return flow.with_options(task_runner=runner)
