"""The master-plan step."""

import hashlib
from functools import partial
from typing import Literal, NamedTuple

import polars as pl

import rvrp_model as model
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.planning import plan_trials, stored_plans
from rvrp.tasks.planning.estimate import as_estimates
from rvrp.tasks.planning.horizon_needs import horizon_needs
from rvrp.tasks.planning.load_history import loads_in_doubt, read_load_history
from rvrp.tasks.planning.logbooks import read_results
from rvrp.tasks.planning.plan_messages import on_rounds, on_trials, price_of_consistency
from rvrp.tasks.planning.plan_trials import IN_FORCE, PLAN, Trial
from rvrp.tasks.planning.planners import Past, Planned, make_plan
from rvrp.tasks.planning.present_rounds import Record, fleet_for, read_record, rounds_of
from rvrp.tasks.planning.roster import read_roster
from rvrp.tasks.planning.routing_inputs import RoutingInputs
from rvrp.tasks.planning.stored_days import Period, read_days, service_times
from rvrp.tasks.planning.traffic import Learnt, learn_traffic, on_learning
from rvrp.tasks.planning.travel import with_travel
from rvrp.tasks.workspace import Settings, Summary, Workspace, counted, some_of
from rvrp_model.estimation import Rounds

# The first two keep the present rounds; the second learns the usual times anew, and goes by all
# published routes. A redraw has no limits, and the rounds are only one of its rivals.
StartFrom = Literal["last plan", "who served whom", "redraw", "nothing"]


class _Made(NamedTuple):
    planned: Planned
    learnt: Learnt | None
    needs: pl.DataFrame
    trials: dict[str, Trial]


def build_master(
    workspace: Workspace,
    plan_id: int,
    history: Period,
    horizon: Period,
    start: StartFrom,
    is_draft: bool = False,
) -> Summary:
    settings = workspace.settings.changed(plan={"max_change": 1.0} if start == "redraw" else {})
    with workspace.transaction() as warehouse:
        fingerprint = _fingerprint(warehouse, settings, horizon, start)
        basis, in_force = _basis(warehouse, horizon, fingerprint), _in_force(warehouse, is_draft)
        record = read_record(warehouse, history, basis, by_routes=start == "who served whom")
        past, roster = (
            _past(warehouse, plan_id, history, horizon, settings),
            read_roster(warehouse, settings),
        )
        coming = horizon.days_like(past.days) or [horizon.first]
        rounds = rounds_of(record, roster, [day.date for day in past.days], coming)
        past = past._replace(rounds=None if start == "nothing" else rounds)
        if basis and start == "last plan":
            past = past._replace(previous=stored_plans.read_habits(warehouse, basis))
        fleet = fleet_for(roster, coming, past.rounds, past.assigned)
        fleet_on = partial(roster.as_on, fleet)
        results = read_results(warehouse, past.days, past.times, roster, settings)
        rival = stored_plans.read_inputs(warehouse, in_force, settings).plan if in_force else None

        def solve(travel: model.Travel) -> _Made:
            learnt = learn_traffic(results, travel, settings)
            known = past._replace(learnt=learnt)
            planned = make_plan(known, fleet, fleet_on, travel, settings, with_rivals=True)
            inputs = RoutingInputs(planned, past.times, learnt=learnt, loads=past.loads)
            rivals = planned.rivals if isinstance(planned, model.SearchPlan) else {}
            tried = (past.days, inputs, fleet_on, travel, settings)
            trials = plan_trials.try_plans({PLAN: planned, IN_FORCE: rival, **rivals}, *tried)
            return _Made(planned, learnt, horizon_needs(*tried), trials)

        made, warnings = with_travel(workspace, roster, solve)
        row: dict[str, object] = {
            "plan_id": plan_id,
            "method": settings.plan.method,
            "uncertainty": settings.plan.uncertainty,
            "start_date": horizon.first,
            "end_date": horizon.last,
            "history_start": history.first,
            "history_end": history.last,
            "history_days": len(past.days),
            "is_draft": is_draft,
            "basis": basis,
            "fingerprint": fingerprint,
        }
        master = _store(warehouse, plan_id, row, made)
        _store_former(warehouse, plan_id, rounds, record)
        plan_trials.store_trials(warehouse, plan_id, in_force.id if in_force else None, made.trials)
        warehouse.execute("ingestion/record_inputs.sql", run_id=plan_id, **history._asdict())
    customers = counted(len(master.usual_start), "customer")
    title = f"{'Draft' if is_draft else 'Plan'} {plan_id} ({settings.plan.method}) for {horizon}"
    summary = Summary(lines=[f"{title}: {customers} in master routes."], warnings=warnings)
    if isinstance(made.planned, model.SearchPlan):
        summary.add(price_of_consistency(made.planned))
    summary.add(on_learning(made.learnt, settings))
    usual = plan_trials.usual_couriers(made.planned)
    summary.add(on_rounds(rounds, usual, past.days, fleet) if made.planned else Summary())
    summary.lines += on_trials(made.trials)
    if lapsed := [n for n, held in past.assigned.items() if n in usual and usual[n] != held]:
        summary.warnings.append(
            f"This plan does not hold the assignment of {some_of(lapsed, 10)}: that takes the "
            "method search, and a courier who works in the horizon."
        )
    if is_draft:
        summary.lines.append(f"It is not in force. To use it: rvrp adopt {plan_id}")
    return summary


def _past(
    warehouse: Warehouse, plan_id: int, history: Period, horizon: Period, settings: Settings
) -> Past:
    observed = warehouse.frame("planning/known_service_times.sql", **history._asdict())
    warehouse.append("service_times", observed.with_columns(plan_id=plan_id))
    # The past days are planned as the coming ones will be: without loads, if those have none.
    is_blind = loads_in_doubt(warehouse, horizon)["unknown_share"] > 0.5
    loads = read_load_history(warehouse, history, settings, since=horizon.first, is_blind=is_blind)
    days = read_days(warehouse, history, settings)
    estimates = warehouse.frame(
        "select customer_id, lat, lon, days_present, probability, service, demand, earliest, "
        "latest from store.estimates where plan_id = $plan_id order by customer_id",
        plan_id=plan_id,
    )
    assigned = warehouse.frame(
        "select customer_id, courier_id from internal.plan_assignments inner join "
        "internal.plan_states using (plan_id) where is_in_force and is_held order by customer_id"
    )
    return Past(
        [day.without_loads() for day in days] if loads and is_blind else days,
        service_times(observed, settings),
        as_estimates(estimates),
        rounds=None,
        previous=None,
        loads=loads,
        assigned=dict(assigned.rows()),
    )


def _fingerprint(
    warehouse: Warehouse, settings: Settings, horizon: Period, start: StartFrom
) -> str:
    loads = warehouse.row("select count(*) as stored, count(undone_by) as undone from store.loads")
    facts = loads, settings.model_dump_json(exclude={"threads"}), horizon, start
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


def _basis(warehouse: Warehouse, horizon: Period, fingerprint: str) -> int | None:
    """The plan whose rounds count as the present ones.

    A run that repeats the last has that one's basis, so that it gives the same plan.
    """
    for plan in warehouse.rows("planning/plan_for_day.sql", date=horizon.first):
        if plan["fingerprint"] == fingerprint:
            return int(plan["basis"]) if plan["basis"] else None
        aim = plan["aim"] or {}
        has_rounds = (
            plan["method"] == "two-phase" or aim.get("same_courier") or aim.get("arrival_shift")
        )
        if has_rounds and plan["start_date"] <= horizon.first:
            return int(plan["plan_id"])
    return None


def _in_force(warehouse: Warehouse, is_draft: bool) -> stored_plans.Plan | None:
    """The plan that a draft is to be compared with."""
    if is_draft and warehouse.rows("from internal.plan_states where is_in_force"):
        return stored_plans.plan_named(warehouse, None)
    return None


def _store(
    warehouse: Warehouse, plan_id: int, row: dict[str, object], made: _Made
) -> model.MasterPlan:
    planned, row = made.planned, row | stored_plans.traffic_columns(made.learnt)
    warehouse.append("needs", made.needs.with_columns(plan_id=plan_id))
    if isinstance(planned, model.SearchPlan):
        stored_plans.store_habits(warehouse, plan_id, planned.habits)
        row |= stored_plans.search_columns(planned)
        row["same_courier_target"], planned = planned.aim.same_courier, planned.master
    master = planned or model.MasterPlan({})
    warehouse.append_row("plans", row)
    stored_plans.store_master(warehouse, plan_id, master)
    return master


def _store_former(warehouse: Warehouse, plan_id: int, rounds: Rounds, record: Record) -> None:
    starts = record.starts
    rows = [(plan_id, name, courier, starts.get(name)) for name, courier in rounds.now.items()]
    schema = {"plan_id": int, "customer_id": str, "courier_id": str, "start_minute": float}
    warehouse.append("former_rounds", pl.DataFrame(rows, schema, orient="row"))
