"""Orders that an earlier day left unserved: reminding of them, or taking them along."""

from datetime import date

import polars as pl

from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.workspace import Summary, counted, ledger

_SOURCE = "schedule.carry_over"


def withdraw_stale_copies(warehouse: Warehouse, run_id: int, first: date, last: date) -> list[str]:
    if (stale := warehouse.frame("scheduling/stale_copies.sql", first=first, last=last)).is_empty():
        return []
    ledger.withdraw(warehouse, stale, ledger.add_load(warehouse, run_id, "carry-over", _SOURCE))
    return [
        f"No longer carried over, since their own day has dealt with them: {ledger.named(stale)}. "
        "If that later day has routes, schedule it again."
    ]


def look_back(warehouse: Warehouse, run_id: int, day: date, *, carry_over: bool) -> Summary:
    summary, left = Summary(), warehouse.frame("scheduling/left_for_day.sql", date=day)
    is_carried = pl.col("carried_from").is_null() & carry_over
    if (carried := left.filter(is_carried)).height:
        load_id = ledger.add_load(warehouse, run_id, "carry-over", _SOURCE)
        warehouse.execute("scheduling/carry_over.sql", load_id=load_id, date=day)
        summary.lines.append(
            f"Carried over to {day}, at a higher priority: {ledger.named(carried)}."
        )
    if (left := left.filter(~is_carried)).height:
        remedy = (
            "They were carried over once already; load them for another day."
            if carry_over
            else "To take such orders along, set schedule.carry_over = true."
        )
        summary.warnings.append(
            f"{counted(left.height, 'request')} left unserved earlier, and not among those of "
            f"{day}: {ledger.named(left)}. {remedy}"
        )
    return summary
