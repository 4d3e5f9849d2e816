"""Finding OSRM's programs and its vehicles' profiles."""

import os
import platform
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from rvrp import InputError, MissingError
from rvrp.tasks.workspace import Workspace

_NAMES = ("osrm-extract", "osrm-contract", "osrm-routed")
# The wheel is built for 3.12 and later, but the programs in it need no Python.
_FETCH = "--python-version 3.12 --only-binary :all: --no-deps osrm-bindings=={}"
# The makers publish Windows's wheel as a development release, and none for Intel Macs since 26.9.
_RELEASES = {"Windows": "26.10.0.post1.dev0", "Darwin x86_64": "26.9.0"}
_OLDEST_MACOS = 15
_PROFILES = (
    "profiles",
    "../share/profiles",
    "../share/osrm/profiles",
    "../share/osrm-backend/profiles",
    "../profiles",
)


@dataclass(frozen=True)
class Programs:
    extract: Path
    contract: Path
    routed: Path

    def profile(self, vehicle: str) -> Path:
        """Find a vehicle's profile where the wheel, `make install` or a source tree keeps it."""
        folder = self.extract.resolve().parent
        for path in (folder / place / f"{vehicle}.lua" for place in _PROFILES):
            if path.is_file():
                return path.resolve()
        raise MissingError(
            f"{self.extract} has no {vehicle}.lua near it. Put OSRM's profiles folder, with its "
            f"lib, into {folder}."
        )


def find_programs(workspace: Workspace) -> Programs:
    if chosen := workspace.settings.travel.osrm_folder:
        folder = workspace.root / Path(chosen).expanduser()
        if found := _in(folder):
            return found
        raise InputError(
            f"travel.osrm_folder is {folder}, which lacks {', '.join(_NAMES)} or one of them. "
            f"Correct it, or get them. {_how_to_get(folder)}"
        )
    if found := next(filter(None, map(_in, _usual_folders(workspace))), None):
        return found
    shared, own = _fetched(workspace)
    raise MissingError(
        "OSRM's programs are neither on the PATH nor in a folder named by travel.osrm_folder. "
        f"{_how_to_get(shared if os.access(sys.prefix, os.W_OK) else own)}"
    )


def _usual_folders(workspace: Workspace) -> Iterator[Path]:
    wheel = find_spec("osrm")
    yield from map(Path, (wheel and wheel.submodule_search_locations) or ())
    yield from _fetched(workspace)
    if on_path := shutil.which(_NAMES[0]):
        yield Path(on_path).absolute().parent


def _fetched(workspace: Workspace) -> tuple[Path, Path]:
    return Path(sys.prefix, "share", "osrm-bindings"), workspace.private / "osrm-bindings"


def _in(folder: Path) -> Programs | None:
    for place in (folder, folder / "bin", folder / "osrm" / "bin"):
        if len(found := [Path(p) for n in _NAMES if (p := shutil.which(n, path=place))]) == 3:
            return Programs(*found)
    return None


def _how_to_get(target: Path) -> str:
    system = platform.system()
    if system == "Darwin" and int(platform.mac_ver()[0].split(".")[0]) < _OLDEST_MACOS:
        return "OSRM has no wheel for this macOS, so install it with:\n  brew install osrm-backend"
    release = _RELEASES.get(system) or _RELEASES.get(f"{system} {platform.machine()}", "26.10.0")
    pip = [sys.executable, "-m", "pip"] if find_spec("pip") else ["uv", "pip"]
    join = subprocess.list2cmdline if system == "Windows" else shlex.join
    command = [*pip, "install", "--target", str(target), *_FETCH.format(release).split()]
    return f"Fetch them with:\n  {join(command)}"
