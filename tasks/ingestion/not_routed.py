"""Rows that are listed and not routed: cancelled orders, and couriers who are inactive."""

from collections.abc import Iterator

import polars as pl

from rvrp.tasks.ingestion.headers import to_be_read
from rvrp.tasks.ingestion.reading.columns import plain, quoted
from rvrp.tasks.ingestion.reading.flags import NO, YES
from rvrp.tasks.ingestion.reading.table import Table
from rvrp.tasks.ingestion.reading.words import Wording, folded, meanings_of
from rvrp.tasks.ingestion.schemas import COURIERS, Layout
from rvrp.tasks.workspace import IngestSettings

_OF = "order delivery stop courier vehicle"
_STATUS = Wording("status", beside=_OF)
_CANCELLED = Wording("cancelled|inactive", beside=f"{_OF} date time status")
_ACTIVE = Wording("active", "work", beside=f"{_OF} status")
_YES = f"^({'|'.join(YES)})$"
_A_DATE = r"^20\d\d-\d\d-\d\d|^[0-3]?\d[-./][0-3]?\d[-./]2\d"  # 1900-01-01 stands for never
_NO = f"^({'|'.join(NO)})$"
_IS_CANCELLED = (
    r"^(order )?(cancell?ed|void(ed)?|deleted|storniert|geannuleerd|vervallen|annulee?|cancelad[oa]"
    r"|anulad[oa])\b|^(cancel|storno)$"
)
_IS_INACTIVE = r"^(inactive|not active|disabled|deactivated|inaktiv|inactief|inactif|inactiv[oa])$"
_MAY_BE_OFF = (
    r"cancel|hold|postpon|draft|suspend|paused|block|reject|refund|sick|leave|absent|holiday"
    r"|vacation|unavailable|repair|^off\b|gesperrt|verschoben|entwurf|krank|urlaub|uitgesteld|ziek"
    r"|verlof|reporte\b|brouillon|malade|conge|aplazad|borrador|enferm"
)


def marks(table: Table, layout: Layout, settings: IngestSettings) -> pl.Series:
    """For each row, why it is not routed, or null."""
    reasons = [pl.repeat(None, table.cells.height, dtype=pl.String, eager=True)]
    for header, values in _marking(table, layout, settings).items():
        cells = table.cells[header]
        why = f"not routed, since {header} is '" + cells + "'"
        reasons.append(why.set(~cells.is_in(values).fill_null(False), None))
    return pl.select(pl.coalesce(reasons)).to_series()


def doubtful_marks(table: Table, layout: Layout, settings: IngestSettings) -> Iterator[str]:
    marking, named = _marking(table, layout, settings), set(map(plain, settings.not_routed))
    for header in to_be_read(table, settings):
        if _STATUS.rank(meanings_of(header)) is not None and plain(header) not in named:
            doubts = _holding(table.cells[header], _MAY_BE_OFF)
            if doubts := [value for value in doubts if value not in marking.get(header, ())]:
                line = table.lines.filter(table.cells[header] == doubts[0])[0]
                wanted = {**settings.not_routed, header: doubts[:5]}
                pairs = (f"{quoted(k)} = [{', '.join(map(quoted, v))}]" for k, v in wanted.items())
                yield (
                    f"line {line}: {header} is '{doubts[0]}', and the row is routed. To leave such "
                    f"rows out, set ingest.not_routed = {{ {', '.join(pairs)} }}"
                )


def _marking(table: Table, layout: Layout, settings: IngestSettings) -> dict[str, list[str]]:
    """By header, the values that mark a row."""
    found = {}
    named = {plain(header): values for header, values in settings.not_routed.items()}
    plainly_off = _IS_INACTIVE if layout.kind == COURIERS.kind else _IS_CANCELLED
    ranks = (0, 1) if layout.kind == COURIERS.kind else (0,)  # an order may not be Available yet
    readable = to_be_read(table, settings)
    for header in table.cells.columns:
        cells, meanings, values = table.cells[header], meanings_of(header), []
        for wording, pattern in (
            (_STATUS, plainly_off),
            (_CANCELLED, f"{_YES}|{_A_DATE}|{plainly_off}"),
            (_ACTIVE, f"{_NO}|{plainly_off}"),
        ):
            if header in readable and wording.rank(meanings) in ranks:
                values += _holding(cells, pattern)
        if chosen := set(map(folded, named.get(plain(header), ()))):
            values += [value for value in cells.drop_nulls().unique() if folded(value) in chosen]
        if values:
            found[header] = values
    return found


def _holding(cells: pl.Series, pattern: str) -> list[str]:
    distinct = cells.drop_nulls().unique(maintain_order=True)
    texts = pl.Series([folded(value) for value in distinct], dtype=pl.String)
    return distinct.filter(texts.str.contains(pattern)).to_list()
