"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import types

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
    return _for_kernels(function)


def inlined(function: _Function) -> _Function:
    """A helper of an innermost loop, where passing the arrays would cost more than the work."""
    return _for_kernels(function, forceinline=True)


def _for_kernels(function: _Function, **options: bool) -> _Function:
    """Compile for any whole number as int64. Numba would compile anew for each constant."""
    compiled = numba.njit(no_cpython_wrapper=True, **options, **_OPTIONS)(function)
    template_for = compiled.get_call_template

    def widened(kind: Any) -> Any:
        return (
            types.int64 if isinstance(kind, types.Integer) else getattr(kind, "literal_type", kind)
        )

    compiled.get_call_template = lambda args, kws: template_for(tuple(map(widened, args)), kws)
    return cast("_Function", compiled)
