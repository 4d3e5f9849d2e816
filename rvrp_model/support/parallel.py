"""Running days side by side."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

Progress = Callable[[str, int, int], None]  # what is being done, how much is done, of how much


def ignore_progress(_what: str, _done: int, _total: int) -> None:
    """A progress callback that shows nothing."""


def map_days(
    solve: Callable[[_Item], _Result],
    days: Sequence[_Item],
    *,
    threads: int = 0,
    progress: Progress = ignore_progress,
    label: str = "Days",
) -> list[_Result]:
    """Call the work for each day on threads, and keep the order. 0 threads is one for each core."""
    results: list[_Result] = []
    progress(label, 0, len(days))
    pool = ThreadPoolExecutor(threads or usable_cores())
    try:
        for result in pool.map(solve, days):
            results.append(result)
            progress(label, len(results), len(days))
    finally:
        pool.shutdown(cancel_futures=True)
    return results


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
