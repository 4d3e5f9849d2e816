"""How far an answer of the source is believed. A short one may be a query that went wrong."""

from dataclasses import dataclass
from datetime import date

import polars as pl

from rvrp.findings import Finding
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.ingestion.reading.table import Table
from rvrp.tasks.workspace import counted


@dataclass(frozen=True, eq=False)
class Pull:
    """Its `requests` are the whole truth for the dates that were asked for."""

    requests: Table | None
    first: date
    last: date
    is_trusted: bool  # however short it is

    def to_cancel(
        self, warehouse: Warehouse, listed: pl.DataFrame, gone: pl.DataFrame
    ) -> tuple[pl.DataFrame, list[Finding]]:
        """A day that would lose more than the answer gives it keeps all its requests."""
        span, doubts = {"first": self.first, "last": self.last}, []
        gone = gone.filter(pl.col("date").is_between(self.first, self.last))
        for day in warehouse.frame("workspace/operating_days.sql", **span)["date"]:
            given, lost = (rows.filter(date=day).height for rows in (listed, gone))
            if not given or (lost > given and not self.is_trusted):
                gone = gone.filter(pl.col("date") != day)
                text = f"it gave {counted(given, 'row')} for {day}, so few that none is cancelled."
                run = f"ingest --source --date {day} --replace" if given else f"cancel {day} --all"
                doubts.append(_doubt("requests", text, run))
        return gone, doubts

    def doubts_of_fleet(self, rows: pl.DataFrame, stored: int) -> list[Finding]:
        given = rows["courier_id"].n_unique()
        if self.is_trusted or not rows["date"].has_nulls() or 2 * given >= stored:
            return []
        text = f"it gave {given} of {stored} couriers, so the stored fleet stays."
        return [_doubt("couriers", text, "ingest --source --replace")]


def _doubt(query: str, message: str, command: str) -> Finding:
    remedy = f"If that is right, run: rvrp {command}"
    return Finding("short_answer", "alarm", message, f"source.{query}", None, remedy)
