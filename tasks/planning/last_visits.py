"""The visits before a day, out of the warehouse."""

import rvrp_model as model
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.planning.stored_days import Period
from rvrp_model.daily import LastVisit, Likeness


def read_recent(warehouse: Warehouse, period: Period, plan_id: int | None = None) -> model.Recent:
    """The last visits before a period, and the feedback from the days routed with that plan."""
    visits = {
        row["customer_id"]: LastVisit(
            row["courier"],
            row["start"],
            *(row[name] and frozenset(row[name]) for name in ("crew", "seen_at_work")),
        )
        for row in warehouse.rows("planning/last_visits.sql", **period._asdict())
    }
    days = (
        warehouse.rows("planning/likeness_of_plan.sql", first=period.first, plan_id=plan_id)
        if plan_id
        else []
    )
    return model.Recent(visits, tuple(Likeness(**day) for day in days))
