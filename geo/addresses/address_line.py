"""An address as one line, from its parts."""

import re
from collections.abc import Mapping

import polars as pl

from rvrp.geo.addresses.spelling import one_line


def address_lines(parts: pl.DataFrame) -> pl.Series:
    """The columns are address, street, number, postcode and city, and further lines such as
    address_2. A part that the address has already is not said again."""
    distinct = parts.unique()
    lines = pl.Series("line", [_line(row) for row in distinct.iter_rows(named=True)], pl.String)
    known = distinct.with_columns(lines)
    return parts.join(known, parts.columns, "left", nulls_equal=True, maintain_order="left")["line"]


def _line(parts: Mapping[str, str | None]) -> str | None:
    cells = {
        name: one_line(cell) for name, cell in parts.items() if cell and cell not in ("-", "N/A")
    }
    if len(cells) == 1 and "address" in cells:
        return cells["address"] or None
    address, street = cells.get("address", ""), cells.get("street", "")
    further = [cells[name] for name in sorted(cells) if name[-1].isdigit()]
    if not (address or street or further):
        return None
    number = cells.get("number", "")
    street = "" if _has(address, street) else street
    if street and not street.endswith(f" {number}"):
        street = f"{street} {number}".strip()
    elif not street and not _has(address, number):
        address = f"{address} {number}"
    lines = filter(None, (address, street, *further))
    text, town = ", ".join(lines), " ".join(filter(None, map(cells.get, ("postcode", "city"))))
    # Only a part of its own counts: Rue de Berne is not in Berne.
    said = [set(part.casefold().split()) for part in text.split(",")[1:]]
    return text if not town or set(town.casefold().split()) in said else f"{text}, {town}"


def _has(text: str, part: str) -> bool:
    return not part or bool(re.search(rf"(?<!\w){re.escape(part)}(?!\w)", text, re.IGNORECASE))
