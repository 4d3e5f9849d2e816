"""Marking a courier off for a day."""

from datetime import date, time

from rvrp import InputError
from rvrp.tasks.planning.roster import read_roster
from rvrp.tasks.scheduling.schedule import route_again
from rvrp.tasks.workspace import Summary, Workspace, as_stored, ledger, some_of


def mark_absent(
    workspace: Workspace, run_id: int, courier: str, day: date, now: time | None
) -> Summary:
    """Store an absence and share out the round. If that fails, nothing is stored."""
    courier = as_stored(courier)
    with workspace.transaction() as warehouse:
        roster = read_roster(warehouse, workspace.settings)
        if courier not in roster.fleet.couriers:
            names = some_of(list(roster.fleet.couriers), 50)
            raise InputError(f"There is no courier {courier}. Choose one of: {names}.")
        if earlier := warehouse.rows(
            "select load_id from absences where date = $date and courier_id = $courier_id",
            date=day,
            courier_id=courier,
        ):
            raise InputError(
                f"{courier} is marked off on {day} already. To take that back: rvrp undo "
                f"{earlier[0]['load_id']}"
            )
        if not ((fleet := roster.on(day)) and courier in fleet.couriers):
            raise InputError(f"{courier} does not work on {day} anyway, by the couriers' file.")
        load_id = ledger.add_load(warehouse, run_id, "absence", f"absence of {courier} on {day}")
        warehouse.append_row("absences", {"load_id": load_id, "date": day, "courier_id": courier})
        summary = Summary(
            lines=[f"{courier} is off on {day}. To take it back: rvrp undo {load_id}"]
        )
        if warehouse.rows("scheduling/schedule_of_day.sql", date=day):
            routed = route_again(workspace, warehouse, run_id, day, now)
            heirs = warehouse.frame(
                "dispatching/stops_shared_out.sql", run_id=run_id, courier_id=courier
            ).rows()
            shares = [f"{stops:,} {f'to {heir}' if heir else 'left out'}" for heir, stops in heirs]
            if shares:
                summary.lines.append(f"Of the round's stops: {', '.join(shares)}.")
            summary.add(routed)
    return summary
