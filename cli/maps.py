"""The commands for maps and addresses. They are never flows: a server would keep the address."""

from pathlib import Path
from typing import Annotated

import typer

from rvrp.cli.output import progress_bars, show


def _parse_degrees(text: str) -> float:
    """Read a coordinate.

    Maps put a comma after the latitude, and some languages one before the decimals.
    """
    try:
        return float(text.rstrip(",;").replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        raise typer.BadParameter(
            f"{text!r} is not a number of degrees. Put the address in quotes, as in: rvrp locate "
            "'Dam 1, Amsterdam' 52.373 4.893"
        ) from None


def map(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(help="An OpenStreetMap extract: .osm.pbf or .osm.")],
    vehicle: Annotated[
        str | None, typer.Option(help="car, bicycle or foot; by default as last time, or car.")
    ] = None,
) -> None:
    """Prepare a map, for addresses and for travel times on its streets."""
    from rvrp import tasks

    with progress_bars():
        summary = tasks.prepare_map(context.obj, file, vehicle=vehicle)
    show(summary)


def locate(
    context: typer.Context,
    address: Annotated[str, typer.Argument(help="In quotes.")],
    lat: Annotated[
        float | None, typer.Argument(parser=_parse_degrees, help="Its latitude.")
    ] = None,
    lon: Annotated[
        float | None, typer.Argument(parser=_parse_degrees, help="Its longitude.")
    ] = None,
) -> None:
    """Show where an address is placed, or correct that for good."""
    from rvrp import tasks
    from rvrp.tasks.run_once import reporting

    with reporting():
        show(tasks.locate(context.obj, address, lat, lon))
