"""A signal that arrives while DuckDB is at work."""

import signal
import threading


def stop_in_a_query(connection):
    """As by Ctrl-C, whose own signal a test run in the background ignores."""
    connection.execute("set threads = 1")  # DuckDB would wait for another thread's task to end
    handler = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGUSR1])
    timer.start()
    try:
        connection.execute("select sum(hash(i)) from range(20_000_000_000) as numbers(i)")
    finally:
        timer.cancel()
        signal.signal(signal.SIGUSR1, handler)
