"""Building the road network, with OSRM's programs, while the caller does something else."""

import contextvars
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from rvrp.geo.maps.osrm_process import Process
from rvrp.geo.maps.osrm_programs import Programs
from rvrp.tasks.workspace import report_progress

# What OSRM prints as it goes, and about how much of the time has passed by then, in percent.
_MILESTONES = {
    "Parse ways and nodes": 2,
    "Parsing finished": 40,
    "extraction finished": 45,
    "Generating edge-expanded edges": 50,
    "Computing strictly connected": 60,
    "Loading edge-expanded graph": 65,
    "Converting contracted graph": 90,
}
_BAR = "Road network"
# Of no use once the network is contracted.
_LEFT_OVER = (".cnbg", ".cnbg_to_ebg", ".ebg", ".enw", ".restrictions")


class _Build:
    def __init__(self) -> None:
        self._lock, self._is_stopped = threading.Lock(), False
        self._process: Process | None = None

    def run(self, programs: Programs, profile: Path, extract: Path) -> str | None:
        report_progress(_BAR, 0, 100)
        for command in (
            (programs.extract, "--profile", profile, extract.name),
            (programs.contract, "roads.osrm"),
        ):
            with self._lock:
                if self._is_stopped:
                    return "stopped"
                self._process = Process(*command, folder=extract.parent)
            with self._process as process:
                for line in process.lines():
                    for done in (share for text, share in _MILESTONES.items() if text in line):
                        report_progress(_BAR, done, 100)
                if failure := process.failure():
                    return failure
            for file in list(extract.parent.glob("roads.gz.osrm.*")):  # it leaves that ending on
                file.rename(file.with_name(file.name.replace(".gz", "")))
        for ending in _LEFT_OVER:
            extract.with_name(f"roads.osrm{ending}").unlink(missing_ok=True)
        report_progress(_BAR, 100, 100)
        return None

    def stop(self) -> None:
        with self._lock:
            self._is_stopped = True
            if self._process:
                self._process.stop()


@contextmanager
def building(programs: Programs, profile: Path, extract: Path) -> Iterator[Future[str | None]]:
    """Build the network in the background. The result is why that failed, or None.

    It is written next to `extract`, which is named roads.osm or the like.
    """
    build = _Build()
    with ThreadPoolExecutor(1) as pool:
        try:
            yield pool.submit(contextvars.copy_context().run, build.run, programs, profile, extract)
        finally:
            build.stop()
