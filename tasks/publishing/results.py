"""The routes that a command left, as frames."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

from rvrp.sql import snapshot
from rvrp.tasks.workspace import Summary

if TYPE_CHECKING:
    import polars as pl

_AS_OF_A_RUN = """where (run_id, date) in (
    select (run_id, date) from store.schedules
    where date between $first and $last and run_id <= $run and coalesce(superseded_by > $run, true)
) order by """


@dataclass(kw_only=True, repr=False)
class Routed(Summary):
    """A summary with the days' routes as its run left them. Each frame is read when first used."""

    _scope: tuple[Path, date, date] = field(compare=False)

    @classmethod
    def of(cls, summary: Summary, file: Path, first: date, last: date) -> Self:
        return cls(**vars(summary), _scope=(file, first, last))

    @cached_property
    def stops(self) -> pl.DataFrame:
        return self._rows("schedule_stops", "courier_id, sequence")

    @cached_property
    def routes(self) -> pl.DataFrame:
        return self._rows("schedule_routes", "courier_id")

    @cached_property
    def unserved(self) -> pl.DataFrame:
        return self._rows("unserved", "request_id")

    def _rows(self, view: str, order: str) -> pl.DataFrame:
        from rvrp.sql.flat import flat_frame

        file, first, last = self._scope
        scope = {"first": first, "last": last, "run": self.run_id or 2**31 - 1}
        with snapshot.reading(file) as warehouse:
            return flat_frame(
                warehouse, f"all_runs.{view}", f"{_AS_OF_A_RUN}date, {order}", **scope
            )
