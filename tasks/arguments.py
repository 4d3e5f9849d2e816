"""Checking the arguments of a command that is called from Python."""

import functools
import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, ParamSpec, Protocol, TypeVar, get_args, runtime_checkable

from pydantic import ConfigDict, TypeAdapter, ValidationError

from rvrp import InputError
from rvrp.tasks.workspace import Folder

_P = ParamSpec("_P")
_R = TypeVar("_R")


@runtime_checkable
class Frame(Protocol):
    """A Polars or pandas frame, or an Arrow table."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


Data = Folder | Frame


def checked(command: Callable[_P, _R]) -> Callable[_P, _R]:
    """Convert each argument to its declared type, so that a date may be given as text."""
    signature = inspect.signature(command)

    @functools.wraps(command)
    def run(*args: _P.args, **kwargs: _P.kwargs) -> _R:
        try:
            given = signature.bind(*args, **kwargs)
        except TypeError as error:
            raise InputError(f"{command.__name__}(): {error}.") from None
        for name, value in given.arguments.items():
            given.arguments[name] = _converted(signature.parameters[name], value)
        return command(*given.args, **given.kwargs)

    return run


def _converted(parameter: inspect.Parameter, value: object) -> object:
    if value is parameter.default:
        return value
    is_data = Frame in get_args(parameter.annotation)
    if isinstance(value, Iterable) and not (
        isinstance(value, str | bytes | Mapping) or (is_data and isinstance(value, Frame))
    ):
        value = list(value)
    # An order number may be given as a number, but a number is no file.
    rules = ConfigDict(arbitrary_types_allowed=True, coerce_numbers_to_str=not is_data)
    try:
        converted = TypeAdapter(parameter.annotation, config=rules).validate_python(value)
    except ValidationError as error:
        is_short = isinstance(value, str | int | float | None)
        shown = repr(value) if is_short else f"a {type(value).__name__}"
        rule = error.errors()[0]["msg"].replace("Input should", "it should")
        if is_data:
            rule = "it should be a path, a Polars or pandas DataFrame, or an Arrow table"
        raise InputError(f"The argument {parameter.name} is {shown}, but {rule}.") from None
    return value if isinstance(value, os.PathLike) else converted  # an open workspace stays one
