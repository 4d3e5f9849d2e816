"""How a command's steps are called: as plain functions, or as Prefect tasks in a flow."""

from collections.abc import Callable, Sequence
from typing import Any, ParamSpec, Protocol, TypeVar

_P = ParamSpec("_P")
_R = TypeVar("_R")


class Runner(Protocol):
    """Calls one step: directly, or as a Prefect task."""

    def __call__(self, step: Callable[_P, _R], /, *args: _P.args, **kwargs: _P.kwargs) -> _R: ...


def directly(step: Callable[_P, _R], /, *args: _P.args, **kwargs: _P.kwargs) -> _R:
    return step(*args, **kwargs)


class FanOut(Protocol):
    """Calls one step with each tuple of arguments, in any order and perhaps on other machines."""

    def __call__(
        self, step: Callable[..., _R], calls: Sequence[tuple[Any, ...]], /
    ) -> list[_R]: ...


def one_by_one(step: Callable[..., _R], calls: Sequence[tuple[Any, ...]], /) -> list[_R]:
    return [step(*arguments) for arguments in calls]
