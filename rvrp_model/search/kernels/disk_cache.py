"""Keeping compiled kernels on disk.

Numba keys a function on its own file alone, and so would miss a change to one that it calls.
"""

import hashlib
import logging
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import CompileResultCacheImpl, FunctionCache, NullCache

from rvrp_model.problem import TOLERANCE
from rvrp_model.problem.load_errors import MOST_VARIATION, SKEW


def cache_for(function: Callable[..., Any]) -> Any:
    try:
        return _Cache(function)
    except RuntimeError:  # none of Numba's folders can be written
        return _NoCache()


@cache
def _sources_digest() -> str:
    sources = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]
    return hashlib.sha256(repr((sources, TOLERANCE, SKEW, MOST_VARIATION)).encode()).hexdigest()[
        :16
    ]


class _Files(CompileResultCacheImpl):  # type: ignore[misc]
    def get_filename_base(self, fullname: str, abiflags: str) -> str:
        """In the name, since another release's index may not even unpickle."""
        return f"{super().get_filename_base(fullname, abiflags)}-{_sources_digest()}"


class _Cache(FunctionCache):  # type: ignore[misc]
    _impl_class = _Files

    def load_overload(self, sig: object, target_context: object) -> object:
        if (compiled := super().load_overload(sig, target_context)) is None:
            _announce()
        return compiled

    def save_overload(self, sig: object, data: object) -> None:
        try:
            super().save_overload(sig, data)
        except OSError as error:
            _warn_once(f"{self.cache_path} cannot be written ({error.strerror})")


class _NoCache(NullCache):  # type: ignore[misc]
    def save_overload(self, sig: object, cres: object) -> None:
        _warn_once("No cache folder can be written")


@cache
def _announce() -> None:
    logging.getLogger("rvrp").info(
        "Compiling the solver, which takes about half a minute. This happens only once."
    )


@cache
def _warn_once(cause: str) -> None:
    logging.getLogger("rvrp").warning(
        "%s, so the solver is compiled in memory, and again at every start. Set NUMBA_CACHE_DIR "
        "to a folder that can be written.",
        cause,
    )
