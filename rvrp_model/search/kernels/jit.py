"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from rvrp_model.search.kernels.compiler import Compiler
from rvrp_model.search.kernels.disk_cache import cache_for

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Reference counting on every array of every call would cost more than most helpers' own work.
# Without it (_nrt) a kernel cannot allocate, so its caller hands it all the memory it needs.
_OPTIONS: dict[str, Any] = {
    "pipeline_class": Compiler,
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}


def kernel(function: _Function) -> _Function:
    """An entry point from Python, cached on disk."""
    compiled = numba.njit(**_OPTIONS)(function)
    compiled._cache = cache_for(function)  # where cache=True would put Numba's own
    return cast("_Function", compiled)


def helper(function: _Function) -> _Function:
    """A function that only kernels call."""
    vars(function)["is_helper"] = True
    return cast("_Function", numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: _Function) -> _Function:
    """A helper of an innermost loop, where passing the arrays would cost more than the work."""
    options = {"no_cpython_wrapper": True, "forceinline": True, **_OPTIONS}
    return cast("_Function", numba.njit(**options)(function))
