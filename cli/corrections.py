"""The commands that cancel, undo and erase."""

import datetime
from typing import Annotated

import typer

from rvrp.cli.arguments import date_argument
from rvrp.cli.output import show
from rvrp.cli.running import run_and_show


def cancel(
    context: typer.Context,
    date: Annotated[datetime.date, date_argument(help="The requests' day.")],
    request_ids: Annotated[list[str] | None, typer.Argument(help="Their order numbers.")] = None,
    all: Annotated[bool, typer.Option("--all", help="Every request of that day.")] = False,
) -> None:
    """Cancel requests."""
    run_and_show("cancel", context.obj, date=date, request_ids=request_ids or [], all=all)


def undo(
    context: typer.Context,
    load_id: Annotated[
        int | None, typer.Argument(help="From the view loads; by default the last.")
    ] = None,
) -> None:
    """Take back a load, a cancellation, a move or an absence."""
    run_and_show("undo", context.obj, load_id=load_id)


def forget(
    context: typer.Context,
    customer_id: Annotated[str, typer.Argument(help="The customer to erase.")],
    yes: Annotated[
        bool,
        typer.Option("--yes", help="Do it, for good. Without this it only says what it would do."),
    ] = False,
) -> None:
    """Erase a customer from all that rvrp has stored."""
    from rvrp import tasks

    show(tasks.forget(context.obj, customer_id, yes=yes))
