"""The notes for the driver and the e-mail address, which stand among a request's other columns."""

import json
from collections.abc import Iterable

from rvrp.tasks.ingestion.reading.words import EMAIL, NOTES, fit, meanings_of


def is_driver_note(header: str) -> bool:
    """Whether a header means notes for the driver. Internal notes and Notes (office) do not."""
    return bool(fit(NOTES, meanings_of(header.replace("(", " ").replace("[", " "))))


def emails_of(extras: Iterable[str | None]) -> list[str | None]:
    """The address in each of these `extra` texts. The order's own comes after its customer's."""

    def email_in(cells: dict[str, str | None]) -> str | None:
        found = [
            cell
            for header, cell in cells.items()
            if cell and "@" in cell and fit(EMAIL, meanings_of(header))
        ]
        own = [cell for cell in found if cell != cells.get("email")]
        return " ".join((own or found)[0].split()) if found else None

    return [email_in(json.loads(text or "{}")) for text in extras]
