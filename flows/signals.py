"""Delaying Ctrl-C while Dask starts or closes, since it cannot be interrupted safely."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing import resource_tracker


@contextmanager
def held_signals() -> Iterator[None]:
    """Delay signals until the block ends. Processes started in it never see Ctrl-C."""
    if threading.current_thread() is not threading.main_thread() or os.name == "nt":
        yield
        return
    _start_resource_tracker()
    came: list[int] = []
    handlers = {
        number: signal.signal(number, lambda number, _: came.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})  # children inherit this
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        for number, handler in handlers.items():
            signal.signal(number, handler)
    if came:
        signal.raise_signal(came[0])


def _start_resource_tracker() -> None:
    """Start multiprocessing's resource tracker early, and silently.

    Starting it later would unblock the signals that are being held.
    """
    sys.warnoptions.append("ignore:resource_tracker")
    try:
        resource_tracker.ensure_running()
    finally:
        sys.warnoptions.pop()
