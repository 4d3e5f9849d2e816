"""What a file is read against."""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

import polars as pl

from rvrp.geo.addresses.lookup import AddressBook
from rvrp.sql.warehouse import Warehouse


@dataclass(frozen=True, eq=False, kw_only=True)
class Context:
    """Without a warehouse, a file is judged by itself."""

    day: date | None = None  # of a file with no dates
    is_unattended: bool = False  # then the day is only that of the night's routes
    readings: Path | None = None  # the folder in which they are saved
    needs_places: bool = True  # a matrix needs only names
    warehouse: Warehouse | None = None
    book: AddressBook | None = None  # without one, no address is looked up
    depots: list[tuple[float, float]] = field(default_factory=list)
    couriers: list[str] = field(default_factory=list)
    skills: list[str] = field(default_factory=list)
    has_night_shift: bool = False
    listed: pl.Series = field(
        default_factory=lambda: pl.Series(dtype=pl.String)
    )  # customers or depots
    unit: str | None = None  # of the loads in earlier files
