"""The commands that change a day's routes by hand."""

import datetime
from typing import Annotated

import typer

from rvrp import InputError
from rvrp.cli.arguments import Now, date_argument
from rvrp.cli.running import run_and_show


def move(
    context: typer.Context,
    date: Annotated[datetime.date, date_argument(help="The routed day.")],
    request_id: Annotated[str, typer.Argument(help="The stop's order number.")],
    to: Annotated[str | None, typer.Option(metavar="COURIER", help="Who is to serve it.")] = None,
    after: Annotated[
        str | None, typer.Option(metavar="REQUEST_ID", help="By default the cheapest place.")
    ] = None,
    first: Annotated[bool, typer.Option("--first", help="As the route's first stop.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only show the price.")] = False,
    release: Annotated[
        bool, typer.Option("--release", help="Let later runs place it freely again.")
    ] = False,
    now: Now = None,
) -> None:
    """Move a stop to another courier or place, and hold it there."""
    if release and (to is not None or after is not None or first or dry_run or now):
        raise InputError(f"--release goes alone: rvrp move {date} REQUEST_ID --release")
    if release:
        run_and_show("release", context.obj, date=date, request_id=request_id)
        return
    if to is None:
        raise InputError(f"Name the courier: rvrp move {date} REQUEST_ID --to COURIER")
    place = {"to": to, "after": after, "first": first, "now": now, "dry_run": dry_run}
    run_and_show("move", context.obj, date=date, request_id=request_id, **place)


def absent(
    context: typer.Context,
    courier: Annotated[str, typer.Argument(help="Who is off.")],
    date: Annotated[datetime.date, date_argument(help="The day.")],
    now: Now = None,
) -> None:
    """Mark a courier off for a day, and share out the round."""
    run_and_show("absent", context.obj, courier=courier, date=date, now=now)
