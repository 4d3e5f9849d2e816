"""Taking back a load."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from rvrp import InputError, MissingError
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.publishing.open_problems import on_outdated
from rvrp.tasks.workspace import Summary, Workspace, counted, ledger, some_of

_LIST = "List the loads with: rvrp sql 'from loads'"
_CHANGES = {
    "removed": "Removed {requests} that it had added",
    "restored": "Restored the earlier version of {requests}",
    "brought back": "Brought back {requests} that it had cancelled",
}


def undo_load(workspace: Workspace, run_id: int, load_id: int | None) -> Summary:
    with workspace.transaction() as warehouse:
        if warehouse.rows("from store.loads where undone_by = $run_id", run_id=run_id):
            return Summary(lines=["Took the load back."])  # a flow has retried this step
        load = _chosen(warehouse, load_id)
        load_id, before = load["load_id"], set(warehouse.frame("from internal.fleet")["courier_id"])
        warehouse.execute("dispatching/undo_load.sql", load_id=load_id, run_id=run_id)
        ledger.follow_customers(warehouse, load_id, workspace.settings.today())
        summary = Summary(lines=[f"Took back load {load_id}, {load['file']}."])
        # undo_load.sql has made the temporary table `undone`.
        changes = warehouse.frame(
            "select date, request_id, change from undone where change <> 'same' order by "
            "date, request_id"
        )
        for change, words in _CHANGES.items():
            if (keys := changes.filter(change=change)).height:
                done = words.format(requests=counted(keys.height, "request"))
                summary.lines.append(f"  {done}: {ledger.named(keys)}.")
        if (keys := changes.filter(change="overtaken")).height:
            summary.warnings.append(
                f"A later load also lists {ledger.named(keys)}. They stay as that load left them."
            )
        if load["kind"] in ("couriers", "rota"):
            summary.lines += _on_fleet(
                before, set(warehouse.frame("from internal.fleet")["courier_id"])
            )
        if load["kind"] in ("couriers", "rota", "depots"):
            summary.warnings += ledger.on_off_routes(warehouse)
        if load["kind"] == "customers":
            summary.add(_on_customers(warehouse, load_id, workspace.settings.today()))
        if load["kind"] == "adoption":
            now = warehouse.rows("select plan_id from plans where is_in_force")
            plan = f"Plan {now[0]['plan_id']}" if now else "No plan"
            summary.lines.append(f"  {plan} is in force.")
        if load["kind"] in ("move", "release", "absence"):
            summary.add(_put_back(workspace, warehouse, run_id, load))
        summary.warnings += ledger.on_routes(warehouse, run_id, load_id)
    return summary


def _on_customers(warehouse: Warehouse, load_id: int, today: date) -> Summary:
    count = warehouse.row(
        "select count(*) as n from store.customers where load_id = $id", id=load_id
    )
    summary = Summary(lines=[f"  Took back what it said of {counted(count['n'], 'customer')}."])
    left = warehouse.frame(
        "select date, request_id from store.requests where superseded_by is null and date >= "
        "$today and customer_load_id = $load_id order by all",
        today=today,
        load_id=load_id,
    )
    if left.height:
        summary.warnings.append(
            f"With no other place to go to, {ledger.named(left)} keep what it gave them."
        )
    return summary


def _put_back(
    workspace: Workspace, warehouse: Warehouse, run_id: int, load: dict[str, Any]
) -> Summary:
    from rvrp.tasks.dispatching.undo_edit import take_back

    summary, day = take_back(workspace, warehouse, run_id, load)
    if any(
        own["run_id"] == run_id
        for own in warehouse.rows("scheduling/schedule_of_day.sql", date=day)
    ) and warehouse.rows("publishing/outdated_days.sql", first=day, last=day):
        summary.warnings.append(on_outdated([day]))
    return summary


def _chosen(warehouse: Warehouse, load_id: int | None) -> dict[str, Any]:
    if not (loads := warehouse.rows("dispatching/load_to_undo.sql", load_id=load_id)):
        if load_id is None:
            raise MissingError("There is no load to take back.")
        raise InputError(f"There is no load {load_id}. {_LIST}")
    (load,) = loads
    if load["undone_by"]:
        raise InputError(f"Load {load_id} was taken back by run {load['undone_by']}. {_LIST}")
    if load["kind"] == "erasure":
        raise InputError(
            f"Load {load['load_id']} erased a customer, which cannot be taken back. Name another. "
            + _LIST
        )
    if load_id is None and load["later_plan"]:
        raise InputError(
            f"Plan {load['later_plan']} was made after the last load, and a plan cannot be taken "
            "back, so nothing was changed. To return to an older plan: rvrp adopt PLAN_ID. To take "
            f"back load {load['load_id']}, {load['file']}, run: rvrp undo {load['load_id']}"
        )
    return load


def _on_fleet(before: set[str], now: set[str]) -> Iterator[str]:
    yield f"  The fleet is that of the last other couriers file: {counted(len(now), 'courier')}."
    for what, names in (("Back in", now - before), ("Removed from", before - now)):
        if names:
            yield f"  {what} the fleet: {some_of(sorted(names), 50)}."
