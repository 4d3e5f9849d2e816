"""Where a flow's tasks run."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from importlib import import_module
from typing import Any

from rvrp import InputError, MissingError

# Dask's watch on itself feeds a dashboard that is not shown, and takes time from the workers.
_UNWATCHED = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "500ms",
    "distributed.admin.system-monitor.interval": "5s",
}


@contextmanager
def on_dask(flow: Any, workers: int | None, address: str | None) -> Iterator[Any]:
    """The flow on a local cluster of that many workers, or on the cluster at that address.

    Entering needs no Prefect server, so the cluster can start while one does.
    """
    if not workers and not address:
        yield flow
        return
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
    with _local_cluster(workers) if workers else nullcontext(address) as scheduler:
        yield flow.with_options(task_runner=DaskTaskRunner(address=scheduler))


@contextmanager
def _local_cluster(workers: int) -> Iterator[str]:
    import dask
    from distributed import Client, LocalCluster

    with (
        dask.config.set(_UNWATCHED),
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",  # with None it still takes port 8787
            scheduler_kwargs={"dashboard": False},
        ) as cluster,
    ):
        with Client(cluster, set_as_default=False) as client:
            client.run(_load_libraries)
        yield cluster.scheduler_address


def _load_libraries() -> None:
    """What a worker's first task would otherwise wait for."""
    gc.disable()
    for name in ("prefect_dask", "great_expectations", "rvrp.tasks._schedule"):
        import_module(name)
    gc.freeze()
    gc.enable()
