"""The Rounds page: what it reads, and the commands that it calls."""

from starlette.responses import Response

from rvrp import tasks
from rvrp.board import forms
from rvrp.board.edit_sessions import require_seen
from rvrp.board.responses import account, as_json
from rvrp.board.state import Board
from rvrp.board.views import FOLDER, signed_page
from rvrp.sql import snapshot
from rvrp.tasks.publishing.report.page import PAGE_FOLDER, inline
from rvrp.tasks.publishing.rounds import read_rounds
from rvrp.tasks.workspace import revision_of

_ASSETS = (
    *(PAGE_FOLDER / name for name in ("page.css", "text.js", "tables.js")),
    *(FOLDER / name for name in ("board.css", "rounds.css", "server.js", "rounds.js")),
)


def page(board: Board, form: forms.Form) -> Response:
    return signed_page("rounds.html", name=board.root.name, **inline(_ASSETS))


def rounds(board: Board, form: forms.Comparing) -> Response:
    """The plan in force and, beside it, the plan asked for or else the newest draft."""
    workspace = board.workspace()
    with snapshot.reading(workspace.snapshot) as warehouse:
        plans = warehouse.rows("board/plans.sql", plan_id=form.plan_id)
        for plan in (plan for plan in plans if plan["is_shown"]):
            plan["customers"] = read_rounds(warehouse, plan["plan_id"]).to_dicts()
            plan["changes"] = warehouse.rows(
                "from all_runs.plan_changes where plan_id = $id order by change, customer_id",
                id=plan["plan_id"],
            )
        last = warehouse.rows("dispatching/load_to_undo.sql", load_id=None)
        return as_json(
            {
                "revision": revision_of(warehouse),
                "plans": plans,
                "fleet": warehouse.rows("publishing/report_couriers.sql"),
                "undo": next((x for x in last if x["kind"] in ("adoption", "assignment")), None),
            }
        )


def assign(board: Board, form: forms.Assigning) -> Response:
    workspace = board.workspace(form.revision)
    require_seen(workspace, board.revision())
    chosen = form.model_dump(include={"to", "dry_run", "release"})
    return account(tasks.assign(workspace, form.customer_id, plan=form.plan_id, **chosen))


def adopt(board: Board, form: forms.OfPlan) -> Response:
    return account(tasks.adopt(board.workspace(form.revision), form.plan_id))
