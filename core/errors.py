"""Errors whose message is for the user: what happened, where, and what to do."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class RvrpError(Exception):
    """The base of all rvrp's errors. It is raised itself for a fault of rvrp's own."""

    exit_code = 1


class InputError(RvrpError):
    """A file, a setting or an argument is wrong. Trying again will not help."""

    exit_code = 2


class MissingError(RvrpError):
    """The step needs something that an earlier command supplies."""

    exit_code = 3


class TransientError(RvrpError):
    """A fault outside rvrp that may pass, such as a full disk. Flows retry these."""

    exit_code = 4


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Name this path in an OSError, which would otherwise name no file or a temporary one."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error
