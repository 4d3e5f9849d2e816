"""OSRM's server on loopback, for as long as a run needs it."""

import re
import shlex
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from rvrp import MissingError
from rvrp.geo.maps.osrm_process import Process
from rvrp.geo.maps.osrm_programs import Programs
from rvrp.geo.maps.stored import StoredMap

_LISTENING = re.compile(r"Listening on: (127\.0\.0\.1:\d+)")


@contextmanager
def serving(programs: Programs, roads: StoredMap, table_size: int) -> Iterator[str]:
    """Run the server and give its URL. The system picks a port that no other program has."""
    options = ("--ip", "127.0.0.1", "--port", 0, "--mmap=1", "--max-table-size", table_size)
    with Process(programs.routed, roads.network.name, *options, folder=roads.folder) as server:
        lines = server.lines()
        if not (found := next(filter(None, map(_LISTENING.search, lines)), None)):
            raise MissingError(
                f"{server.failure() or 'osrm-routed ended at once'}. A map works only with the "
                f"OSRM that prepared it. Prepare it again: rvrp map {shlex.quote(roads.file)}"
            )
        threading.Thread(target=deque, args=(lines, 0), daemon=True).start()
        yield f"http://{found[1]}"
