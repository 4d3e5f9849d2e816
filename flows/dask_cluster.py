"""Running a flow's tasks on a Dask cluster."""

import gc
import logging
import signal
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from typing import Any

from rvrp import InputError, MissingError, TransientError
from rvrp.flows.signals import held_signals

_CONNECT_SECONDS = 15
_NO_WORKER_SECONDS = 300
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
    with _running_cluster(address) if address else _local_cluster(workers) as scheduler:
        yield flow.with_options(task_runner=DaskTaskRunner(address=scheduler))


@contextmanager
def _running_cluster(address: str) -> Iterator[str]:
    from distributed import Client
    from distributed.comm import resolve_address

    try:
        resolve_address(address)  # a Client given a malformed address hangs when it is collected
        Client(address, timeout=_CONNECT_SECONDS, set_as_default=False).close()
    except ValueError as error:
        raise InputError(
            f"--dask {address} cannot be used: {error}. Give an address like tcp://127.0.0.1:8786."
        ) from error
    except OSError as error:
        raise TransientError(
            f"No Dask scheduler answers at {address}. Start it, or use --workers for a local one."
        ) from error
    yield address


@contextmanager
def _local_cluster(workers: int | None) -> Iterator[str]:
    import dask
    from distributed import LocalCluster

    # By default Dask gives up a dead worker whose restart takes over 15 s, and with no worker left
    # its tasks wait for ever.
    patience = {
        "distributed.deploy.lost-worker-timeout": "365d",
        "distributed.scheduler.no-workers-timeout": f"{_NO_WORKER_SECONDS}s",
    }
    with dask.config.set(_UNWATCHED | patience), ExitStack() as stack:
        with held_signals():
            cluster = LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",  # with None it still takes port 8787
                scheduler_kwargs={"dashboard": False},
                silence_logs=logging.ERROR,
                preload=[__name__],
            )
            stack.callback(held_signals()(cluster.close))
        yield cluster.scheduler_address


def dask_setup(worker: object) -> None:
    """Dask calls this in each new local worker. It loads what the first task would wait for."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl-C the command closes its cluster
    # A heartbeat that is under way then fails, and would print a traceback.
    logging.getLogger("distributed.worker").addFilter(lambda said: said.funcName != "heartbeat")
    gc.disable()  # imports make many objects and no garbage
    for name in ("prefect_dask", "rvrp.tasks.scheduling.schedule"):
        import_module(name)
    gc.freeze()
    gc.enable()
