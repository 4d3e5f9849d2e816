"""Rows that are not routed: orders that are off or done, and couriers who are inactive."""

import re
from collections.abc import Iterable

import polars as pl

from rvrp.tasks.ingestion.layouts import Layout
from rvrp.tasks.ingestion.reading.choices import Fate, read_flag, read_status
from rvrp.tasks.ingestion.reading.words import folded, plain
from rvrp.tasks.ingestion.values import each

MARKS = ("code", "reason", "is_marked", "done")  # the last is a reason that may come to hold
_A_DATE = r"20\d\d-\d\d-\d\d|[0-3]?\d[-./][0-3]?\d[-./]2\d"  # 1900-01-01 stands for never
_MOST_STATUSES = 30  # a column with more is free text, and its values are not saved


def marks(layout: Layout) -> pl.DataFrame:
    named = {plain(header): values for header, values in layout.settings.not_routed.items()}
    off = done = pl.repeat(None, layout.table.cells.height, dtype=pl.String)
    for cells in layout.table.cells if layout.schema.places else ():
        name, listed = layout.columns.get(cells.name, ""), named.get(plain(cells.name), ())
        if name in ("status", "cancelled", "active") or listed:
            values = cells.drop_nulls().unique(maintain_order=True).to_list()
            known = _statuses(layout, cells.name, values) if name == "status" else {}
            known.update((v, "not routed") for v in values if _is_off(v, name, listed))
            fates = each(cells, known.get, pl.String())
            why = f"not routed, since {cells.name} is '" + cells + "'"
            off = off.fill_null(pl.when(fates == "not routed").then(why))
            done = done.fill_null(pl.when(fates == "done").then(why))
    code = pl.when(off.is_not_null()).then(pl.lit("not_routed"))
    return pl.select(code=code, reason=off, is_marked=off.is_not_null(), done=done)


def _is_off(cell: str, name: str, listed: Iterable[str]) -> bool:
    flag = True if re.match(_A_DATE, cell) else read_flag(cell)
    is_flagged = read_status(cell) == "not routed" if flag is None else flag == (name != "active")
    return folded(cell) in map(folded, listed) or (name in ("cancelled", "active") and is_flagged)


def _statuses(layout: Layout, header: str, values: list[str]) -> dict[str, Fate]:
    """What the reading says of each value. It proposes for, and tells of, those that are new."""
    saved = layout.saved.statuses.setdefault(header, {})
    new = {value: read_status(value) for value in values if value not in saved}
    if new and len(saved) + len(new) <= _MOST_STATUSES:
        told = ", ".join(f"'{value}' is {fate}" for value, fate in new.items())
        if layout.is_new:
            layout.say("statuses", f"{header}: {told}.", severity="note")
        else:
            remedy = f"If that is wrong, change it in {layout.path}, and load the file again."
            layout.say("new_status", f"new under {header}: {told}.", remedy, severity="alarm")
        saved |= new
    return saved | new
