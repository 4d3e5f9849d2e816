"""A signal that arrives while DuckDB is at work."""

import signal
import threading
from contextlib import contextmanager

ENDLESS_QUERY = "select sum(hash(i)) from range(1_000_000_000_000) as numbers(i)"


@contextmanager
def stopped_soon():
    """As by Ctrl-C, whose own signal a test run in the background ignores."""
    handler = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    timer = threading.Timer(0.5, signal.raise_signal, [signal.SIGUSR1])
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        signal.signal(signal.SIGUSR1, handler)
