"""Which of the user's own columns the run sheets show."""

import json
from typing import NamedTuple

from rvrp.tasks.ingestion.reading.columns import plain
from rvrp.tasks.publishing.contacts import contact_headers
from rvrp.tasks.publishing.money import is_money
from rvrp.tasks.publishing.routes import Routes
from rvrp.tasks.workspace import Settings, Summary, some_of

_MOST_LISTED = 40


class Chosen(NamedTuple):
    headers: list[str]  # among `Routes.carried`, in the order to show them
    summary: Summary


def choose_columns(found: Routes, settings: Settings) -> Chosen:
    if (named := settings.export.columns) == "":
        return _all_but_money(found, settings)
    extras = found.details["extra"].drop_nulls().unique(maintain_order=True)
    known = list(dict.fromkeys(header for text in extras for header in json.loads(text)))
    fitting = {name: _called(name, known) for name in named}
    headers = dict.fromkeys(header for name in named for header in fitting[name])
    summary = Summary()
    if found.stops.height and (missing := [name for name in fitting if not fitting[name]]):
        summary.warnings.append(
            f"export.columns names {_listed(missing)}, which these orders do not have among their "
            f"other columns. They have {_listed(known) or 'none'}."
        )
    return Chosen([header for header in headers if header in found.carried], summary)


def _all_but_money(found: Routes, settings: Settings) -> Chosen:
    contact = contact_headers(list(found.carried), settings)
    money = [
        header
        for header, name in found.carried.items()
        if header not in contact.address.values()
        and is_money(header, found.stops[name].drop_nulls().unique().to_list())
    ]
    note = (
        f"Left off the sheets, as money: {_listed(money)}. To choose the columns yourself, list "
        "those to show as export.columns in rvrp.toml."
    )
    shown = [header for header in found.carried if header not in money]
    return Chosen(shown, Summary(lines=[note] if money else []))


def _called(name: str, headers: list[str]) -> list[str]:
    """Case and spacing count only where they tell headers apart, as with Margin and Margin %."""
    same = [header for header in headers if header.casefold() == name.strip().casefold()]
    return same or [header for header in headers if plain(header) == plain(name) != ""]


def _listed(headers: list[str]) -> str:
    return some_of([f"'{' '.join(header.split())}'" for header in headers], _MOST_LISTED)
