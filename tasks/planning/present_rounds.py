"""The rounds that couriers have now, and the fleet that is to have rounds next."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

import polars as pl

import rvrp_model as model
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.planning.roster import Roster
from rvrp.tasks.planning.stored_days import Period
from rvrp_model.estimation import Crew, Rounds, present_rounds


class Record(NamedTuple):
    """What is known of who has whom: past visits, and any plan with the day on which it began."""

    visits: pl.DataFrame
    planned: pl.DataFrame
    since: date

    @property
    def starts(self) -> dict[str, float]:
        """Each customer's usual time: the plan's, or else the median of its visits."""
        seen = self.visits.group_by("customer_id").agg(pl.col("start").median())
        return dict(seen.drop_nulls().rows()) | dict(
            self.planned.drop("courier_id").drop_nulls().rows()
        )


def read_record(
    warehouse: Warehouse,
    history: Period,
    basis: int | None = None,
    *,
    by_routes: bool = False,
) -> Record:
    """Read the record. `basis` is the plan in force, if it counts."""
    began = warehouse.rows("select start_date from store.plans where plan_id = $id", id=basis)
    return Record(
        warehouse.frame("planning/past_visits.sql", **history._asdict(), by_routes=by_routes),
        warehouse.frame(
            "select customer_id, courier_id, start_minute from internal.rounds where plan_id = $id "
            "order by customer_id",
            id=basis,
        ),
        began[0]["start_date"] if began else date.min,
    )


def rounds_of(
    record: Record, roster: Roster, past: Sequence[date], coming: Sequence[date]
) -> Rounds:
    by_date = record.visits.partition_by("date", maintain_order=True)
    days = [dict(day.select("customer_id", "courier").rows()) for day in by_date]
    since = bisect_left([day["date"][0] for day in by_date], record.since)
    away = {name for name, own in roster.days_at_work(past).items() if 2 * len(own) < len(past)}
    fleet = roster.fleet
    crew = Crew(
        roster.days_at_work(coming),
        dict(zip(fleet.couriers, fleet.replaces, strict=True)),
        roster.joined | away,
    )
    return present_rounds(days, dict(record.planned.drop("start_minute").rows()), since, crew)


def fleet_for(
    roster: Roster, coming: Sequence[date], rounds: Rounds | None, assigned: Mapping[str, str] = {}
) -> model.Fleet:
    """Those who may get a round: the regulars, and whoever keeps or inherits one and will work."""
    regulars, working = roster.regulars(coming), roster.days_at_work(coming)
    kept = {*(rounds.next.values() if rounds else ()), *assigned.values()}
    names = {*regulars.couriers} - set(rounds.heirs if rounds else ())
    names |= {name for name in kept if working.get(name)}
    return roster.only(names) if names else regulars
