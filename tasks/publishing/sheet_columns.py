"""Which of the user's own columns the run sheets show, besides the name, address and phone."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from rvrp.tasks.ingestion.reading.words import CONTACT, meanings_of, plain
from rvrp.tasks.publishing.contacts import is_driver_note
from rvrp.tasks.publishing.routes import Routes
from rvrp.tasks.workspace import Settings, Summary, some_of

_MOST_LISTED = 40
_OF_CONTACTS = {
    "name",
    "firm",
    "contact",
    "given",
    "family",
    "phone",
    "address",
    "street",
    "house",
    "postcode",
    "city",
}


class Chosen(NamedTuple):
    headers: list[str]  # among `Routes.carried`, in the order to show them
    summary: Summary


def choose_columns(found: Routes, settings: Settings) -> Chosen:
    """The notes for the driver, and the columns that export.columns names."""
    rows = [json.loads(text) for text in found.details["extra"].drop_nulls()]
    known = list(dict.fromkeys(header for cells in rows for header in cells))
    named = {name: _called(name, known) for name in settings.export.columns}
    notes = filter(is_driver_note, known) if settings.export.notes else ()
    chosen = dict.fromkeys([*notes, *(header for headers in named.values() for header in headers)])
    summary = Summary()
    if found.stops.height and (
        missing := [name for name in named if not _called(name, known + found.read_headers)]
    ):
        summary.warnings.append(
            f"export.columns names {_listed(missing)}, which these orders do not have among their "
            f"other columns. They have {_listed(known) or 'none'}."
        )
    hidden = {
        h for stop in found.details["extra", *CONTACT].unique().to_dicts() for h in own_cells(stop)
    } - chosen.keys()
    if left_off := [header for header in found.carried if header in hidden]:
        summary.lines.append(
            f"Left off the sheets: {_listed(left_off)}. To show one, add it to export.columns in "
            "rvrp.toml."
        )
    return Chosen([header for header in chosen if header in found.carried], summary)


def own_cells(stop: Mapping[str, Any]) -> dict[str, str]:
    """A stop's filled other columns, less those that its name, address or phone says already."""
    said = [f" {stop[name]} ".replace(",", "") for name in CONTACT if stop[name]]
    cells = {header: cell for header, cell in json.loads(stop["extra"] or "{}").items() if cell}
    return {
        h: cell
        for h, cell in cells.items()
        if not (_is_contact(h) and any(f" {cell} ".replace(",", "") in own for own in said))
    }


def _is_contact(header: str) -> bool:
    return not meanings_of(header).isdisjoint(_OF_CONTACTS)


def _called(name: str, headers: list[str]) -> list[str]:
    """The headers that a name means. Spacing and signs count only where they tell two apart."""
    same = [header for header in headers if header.casefold() == name.strip().casefold()]
    return same or [header for header in headers if plain(header) == plain(name) != ""]


def _listed(headers: list[str]) -> str:
    return some_of([f"'{' '.join(header.split())}'" for header in headers], _MOST_LISTED)
