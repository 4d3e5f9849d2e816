"""The commands that change the master plan by hand."""

from typing import Annotated

import typer

from rvrp.cli.running import run_and_show


def adopt(
    context: typer.Context,
    plan_id: Annotated[int, typer.Argument(help="A draft, or an older plan.")],
) -> None:
    """Put a stored plan in force."""
    run_and_show("adopt", context.obj, plan_id=plan_id)


def assign(
    context: typer.Context,
    customer_id: Annotated[str, typer.Argument(help="The customer.")],
    to: Annotated[str | None, typer.Option(metavar="COURIER", help="Its new courier.")] = None,
    plan: Annotated[
        int | None, typer.Option(metavar="PLAN_ID", help="By default the plan in force.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only show the price.")] = False,
    release: Annotated[
        bool, typer.Option("--release", help="Let later plans place it freely again.")
    ] = False,
) -> None:
    """Give a customer to a courier, and hold it there through replanning."""
    chosen = {"to": to, "plan": plan, "dry_run": dry_run, "release": release}
    run_and_show("assign", context.obj, customer_id=customer_id, **chosen)
