"""One of OSRM's programs at work. It never outlives rvrp."""

import os
import re
import subprocess
import sys
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from typing import Self

_TETHER = Path(__file__).with_name("tether.py")
_PREFIX = re.compile(r"^(\[[^\]]*\] ?)+")
_COLOUR = re.compile(r"\x1b\[\d*m")
_KILLED = 128 + 9


class Process:
    def __init__(self, program: Path, *arguments: object, folder: Path) -> None:
        self.name = program.name
        self._last: deque[str] = deque(maxlen=20)
        self._process = subprocess.Popen(
            [sys.executable, "-I", "-S", _TETHER, program, *map(str, arguments)],
            cwd=folder,
            env=os.environ | {"DISABLE_ACCESS_LOGGING": "1"},  # it would hold customers' places
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            start_new_session=True,  # Ctrl-C is for rvrp, which then stops it
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def lines(self) -> Iterator[str]:
        """The program's output, until it ends. It blocks unless the lines are read."""
        assert self._process.stdout
        with self._process.stdout as output:
            for line in output:
                self._last.append(_COLOUR.sub("", line).strip())
                yield self._last[-1]

    def stop(self) -> None:
        assert self._process.stdin
        self._process.stdin.close()
        self._process.wait()

    def failure(self) -> str | None:
        """The error message of a program that has ended, or None if it succeeded."""
        if not (code := self._process.wait()):
            return None
        if code == _KILLED:
            return f"{self.name} was killed, perhaps for lack of memory"
        errors = [line for line in self._last if "[error]" in line or "what():" in line]
        said = " ".join(_PREFIX.sub("", line) for line in errors or list(self._last)[-1:])
        return f"{self.name} failed ({said.rstrip('.') or f'exit code {code}'})"
