"""Putting a stored plan in force."""

from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.planning.stored_plans import plan_named
from rvrp.tasks.workspace import Summary, Workspace, counted, ledger, some_of


def adopt_plan(workspace: Workspace, run_id: int, plan_id: int) -> Summary:
    with workspace.transaction() as warehouse:
        plan = plan_named(warehouse, plan_id)
        if warehouse.rows("from plans where plan_id = $id and is_in_force", id=plan.id):
            return Summary(lines=[f"Plan {plan.id} is in force already."])
        moved = warehouse.row(
            "select count(*) as customers from all_runs.plan_changes where plan_id = $id and "
            "change = 'courier'",
            id=plan.id,
        )["customers"]
        load_id = ledger.add_load(warehouse, run_id, "adoption", f"adoption of plan {plan.id}")
        warehouse.append_row("adoptions", {"load_id": load_id, "plan_id": plan.id})
        line = (
            f"Plan {plan.id} ({plan.horizon}) is in force, with another courier for "
            f"{counted(moved, 'customer')}. To take that back: rvrp undo {load_id}"
        )
        return Summary(lines=[line], warnings=on_routed_days(workspace, warehouse))


def on_routed_days(workspace: Workspace, warehouse: Warehouse) -> list[str]:
    """Warn that routes which are already out for days to come stay as they are."""
    rows = warehouse.rows(
        "select date from store.schedules where superseded_by is null and date >= $today "
        "order by date",
        today=workspace.settings.today(),
    )
    days = [str(row["date"]) for row in rows]
    warning = f"The routes of {some_of(days)} stay as they are. To renew them: rvrp schedule "
    return [warning + days[0] + (f" --to {days[-1]}" if days[1:] else "")] if days else []
