"""What a workspace holds, and what to do next."""

from datetime import timedelta

from rvrp.sql import snapshot
from rvrp.tasks.planning.late_stops import on_late_stops
from rvrp.tasks.publishing.open_problems import on_outdated, troubles
from rvrp.tasks.workspace import Summary, Workspace, counted


def status(workspace: Workspace) -> Summary:
    """Describe the workspace from its snapshot, without waiting for a run."""
    with snapshot.reading(workspace.snapshot) as warehouse:
        state, nights = warehouse.row("geo/status.sql"), warehouse.rows("publishing/nights.sql")
        warnings = troubles(workspace, warehouse)
        warnings += [line for line in on_late_stops(warehouse) if line not in "".join(warnings)]
    requests, plan, days, run = (state[k] for k in ("requests", "plan", "schedules", "last_run"))
    facts = {
        "Workspace": str(workspace.root),
        "Couriers": str(state["couriers"] or "none; rvrp ingest --couriers FILE loads them"),
        "Requests": "none; rvrp ingest FILE loads them",
        "Rejected": counted(state["rejected"], "row"),
        "Plan": "none; rvrp plan --start DATE makes one",
        "Routes": "none; rvrp schedule DATE makes them",
        "Last run": "none",
    }
    if requests["total"]:
        facts["Requests"] = (
            f"{requests['total']:,} on {counted(requests['days'], 'day')}, "
            f"{requests['first']} to {requests['last']}"
        )
        facts["Plan"] = f"none; rvrp plan --start {requests['last'] + timedelta(1)} makes one"
    if plan:
        horizon = f"{plan['start_date']} to {plan['end_date']}"
        facts["Plan"] = f"{plan['plan_id']} ({plan['method']}), for {horizon}"
    if state["drafts"]:
        facts["Drafts"] = (
            f"{', '.join(map(str, state['drafts']))}; rvrp adopt PLAN_ID puts one in force"
        )
    if days["days"]:
        facts["Routes"] = (
            f"{counted(days['days'], 'day')}, {days['first']} to {days['last']}, "
            f"{days['unserved']:,} unserved"
        )
    if run:
        when = f"{run['started_at']:%Y-%m-%d %H:%M} UTC"
        facts["Last run"] = f"{run['run_id']} ({run['kind']}), {run['status']}, {when}"
    for night in nights[-1:]:
        facts["Night"] = f"for {night['date']}, {night['status']}. {night['outcome'] or ''}".strip()
    lines = [f"{name + ':':<11}{fact}" for name, fact in facts.items()]
    summary = Summary(lines=lines, warnings=warnings)
    if days["outdated"]:
        summary.warnings.append(on_outdated(days["outdated"]))
    if run and run["status"] == "failed" and run["kind"] not in ("nightly", "plan"):
        summary.warnings.append(f"The last run failed: {run['message']}")
    return summary
