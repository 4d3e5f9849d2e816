"""Putting routes back when a move or an absence is undone."""

from datetime import date
from typing import Any

from rvrp import InputError, MissingError
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.dispatching.edit_session import EditSession, Move
from rvrp.tasks.dispatching.moves import store_move
from rvrp.tasks.workspace import Summary, Workspace


def take_back(
    workspace: Workspace, warehouse: Warehouse, run_id: int, load: dict[str, Any]
) -> tuple[Summary, date]:
    """Restore the routes of a load that is already marked as undone, and return its day too."""
    edit = warehouse.rows("dispatching/edits_of_load.sql", load_id=load["load_id"])[0]
    day, keys = edit["date"], {"run_id": run_id, "date": edit["date"]}
    if load["kind"] == "release" or not (
        current := warehouse.rows("scheduling/schedule_of_day.sql", date=day)
    ):
        return Summary(), day
    replaced = warehouse.rows(
        "select run_id from store.schedules where date = $date and superseded_by = $replacer",
        date=day,
        replacer=load["run_id"],
    )
    if replaced and current[0]["origin"] == load["run_id"]:
        warehouse.execute(
            "insert into store.schedules select * replace ($run_id as run_id, null as "
            "superseded_by, coalesce(copy_of, run_id) as copy_of) from store.schedules where "
            "date = $date and superseded_by = $replacer",
            replacer=load["run_id"],
            **keys,
        )
        warehouse.execute("dispatching/copy_routes.sql", source=replaced[0]["run_id"], **keys)
        warehouse.execute("scheduling/supersede_schedules.sql", keeps=False, **keys)
        return Summary(lines=[f"  The routes of {day} are again as they were before it."]), day
    if load["kind"] == "absence":
        warning = (
            f"The routes of {day} have been made or changed since, so {edit['courier_id']} has no "
            f"round yet. Move stops there, or run: rvrp schedule {day}"
        )
        return Summary(warnings=[warning]), day
    return _move_back(workspace, warehouse, run_id, edit), day


def _move_back(
    workspace: Workspace, warehouse: Warehouse, run_id: int, edit: dict[str, Any]
) -> Summary:
    """Give a stop back to its former courier, in routes that have changed since the move."""
    name, courier, after = edit["request_id"], edit["former_courier_id"], edit["former_after_id"]
    if edit["is_overtaken"] or courier is None:
        why = (
            "it was moved or released again since" if edit["is_overtaken"] else "it had no courier"
        )
        return Summary(warnings=[f"{name} stays where it is: {why}."])

    def choose(session: EditSession) -> Move:
        try:
            session.routes_after(move := Move(name, courier, after, first=after is None))
        except InputError:
            return Move(name, courier)
        return move

    try:
        return store_move(workspace, warehouse, run_id, edit["date"], None, choose)[0]
    except (InputError, MissingError) as error:
        why = str(error).removesuffix(" Nothing was changed.")
        return Summary(warnings=[f"The move no longer holds, but the routes stay. {why}"])
