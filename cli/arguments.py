"""Argument types that several commands share."""

import datetime
from typing import Annotated, Any

import typer

Workers = Annotated[int | None, typer.Option(min=1, help="Run on a local Dask cluster this large.")]
DaskAddress = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
]


def parse_date(text: str) -> datetime.date:
    try:
        day = datetime.date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not a date. Write it as 2026-01-05.") from None
    if not 1900 <= day.year <= 2200:
        raise typer.BadParameter(f"{text!r} is not between the years 1900 and 2200.")
    return day


def _parse_time(text: str) -> datetime.time:
    try:
        return datetime.datetime.strptime(text, "%H:%M").time()
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not a time of day. Write it as 12:10.") from None


Now = Annotated[
    datetime.time | None,
    typer.Option(parser=_parse_time, metavar="TIME", help="Leave what has begun by then as it is."),
]


def date_option(*names: str, help: str) -> Any:
    return typer.Option(*names, parser=parse_date, metavar="DATE", help=help)


def date_argument(*, help: str) -> Any:
    return typer.Argument(parser=parse_date, metavar="DATE", help=help)
