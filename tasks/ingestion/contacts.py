"""A row's name, address and phone, each as one text, from however many columns hold them."""

import polars as pl

from rvrp.geo.addresses.address_line import address_lines
from rvrp.tasks.ingestion.layouts import Layout
from rvrp.tasks.ingestion.reading.shapes import NOTHING

_NAMES: tuple[str, ...] = ("company", "name", "first_name", "last_name", "contact")
_GUARD = r"^'([+\d])"  # shops write '01234, so that Excel keeps the zero


def composed(text: pl.DataFrame, layout: Layout) -> tuple[pl.DataFrame, set[str]]:
    """Also returns the names that only stand in for a better one, and so are carried along."""
    for prefix in layout.schema.places:
        pattern = rf"^{prefix}((address|street)(_\d+)?|number|postcode|city)$"
        if (parts := text.select(pl.col(pattern).str.replace(_GUARD, "$1"))).width:
            lines = address_lines(parts.rename({n: n.removeprefix(prefix) for n in parts.columns}))
            text = text.drop(parts.columns).with_columns(lines.alias(f"{prefix}address"))
    for name, separator in (("phone", ", "), ("notes", " | ")):
        if cells := [layout.table.cells[h] for h, own in layout.columns.items() if own == name]:
            filled = (own.set(own.str.contains(NOTHING).fill_null(False), None) for own in cells)
            joined = pl.concat_str(filled, separator=separator, ignore_nulls=True)
            text = text.with_columns(joined.str.replace(_GUARD, "$1").replace("", None).alias(name))
    if not (names := [name for name in _NAMES if name in text]):
        return text, set()
    person = [name for name in names if name.endswith("_name")]
    if len(person) == 1 and "name" in names:  # beside Prénom, Nom is the family name
        person.insert(person == ["first_name"], "name")
    ranks = list(dict.fromkeys(tuple(person) if name in person else (name,) for name in names))
    each = (
        pl.concat_str(rank, separator=" ", ignore_nulls=True).replace("", None) for rank in ranks
    )
    whole = pl.coalesce(each).str.replace_all(r"\s*\n\s*", ", ")
    text = text.with_columns(name=whole).drop(set(names) - {"name"})
    return text, set(names) - set(ranks[0])
