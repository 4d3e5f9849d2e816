"""From the command's options to its answer."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from rvrp import InputError
from rvrp.research.solve.fleet_file import FleetInstance
from rvrp.research.solve.fleet_run import solve_fleet
from rvrp.research.solve.instance_file import read_any
from rvrp.tasks.workspace import Settings, report_progress, write_whole, written_aside
from rvrp_model import cvrp
from rvrp_model.cvrp.formulations import FORMULATIONS
from rvrp_model.support import map_days


@dataclass(frozen=True, kw_only=True)
class Uncertainty:
    """What the user holds to be uncertain."""

    scenarios: Path | None
    deviation: float | None
    kind: str
    protect: str
    delay: float | None
    delayed_legs: int | None

    def __post_init__(self) -> None:
        if self.scenarios and self.deviation is not None:
            raise InputError("Give --scenarios or --deviation, not both.")
        if (self.delay is None) != (self.delayed_legs is None):
            raise InputError("Give --delay and --delayed-legs together.")

    def demand(
        self, instance: cvrp.Instance, settings: Settings, seed: int
    ) -> cvrp.DemandSet | None:
        if self.scenarios:
            from rvrp.research.solve.scenario_file import read_deviations

            deviations = read_deviations(self.scenarios, instance, settings)
        elif self.deviation is not None:
            deviations = cvrp.draw_deviations(instance, self.deviation, seed=seed)
        else:
            return None
        return cvrp.DemandSet(
            deviations, cvrp.UncertaintySet(self.kind), cvrp.Protection(self.protect)
        )

    def delays(self, instance: cvrp.Instance) -> cvrp.Delays | None:
        if self.delay is None or self.delayed_legs is None:
            return None
        return cvrp.Delays(instance.cost * self.delay / 100, self.delayed_legs)


def solve_file(
    path: Path,
    uncertainty: Uncertainty,
    params: cvrp.SolveParams,
    settings: Settings,
    *,
    vehicles: int | None,
    rounding: str,
    samples: int,
    plot: Path | None,
) -> dict[str, Any]:
    """Solve the instance in a file.

    A robust plan comes with the deterministic one, and with how they compare.
    """
    instance = read_any(path, vehicles, rounding)
    if plot and (
        instance.coordinates is None or plot.suffix.lower() not in (".png", ".svg", ".pdf")
    ):
        raise InputError(
            "--plot needs an instance with coordinates, and a .png, .svg or .pdf file."
        )
    if isinstance(instance, FleetInstance):
        is_robust = (
            uncertainty.scenarios
            or uncertainty.deviation is not None
            or uncertainty.delay is not None
        )
        if is_robust or vehicles or params.method != cvrp.Method.SEARCH:
            raise InputError(
                f"{path} describes a fleet, which only the search solves. Leave out --exact, "
                "--formulation, --vehicles, --scenarios, --deviation and --delay."
            )
        found = solve_fleet(instance, params.seconds, params.seed, plot)
        amounts = {name: _tidy(found[name]) for name in ("cost", "unmet_demand")}
        blank = dict.fromkeys(("bound", "gap", "unmet_bound"))
        return {"name": instance.name} | found | amounts | blank
    demand, delays = (
        uncertainty.demand(instance, settings, params.seed),
        uncertainty.delays(instance),
    )
    problems = {"Deterministic": (None, None)} | (
        {"Robust": (demand, delays)} if demand or delays else {}
    )
    solutions = map_days(
        lambda problem: cvrp.solve(instance, params, demand=problem[0], delays=problem[1]),
        list(problems.values()),
        progress=report_progress,
        label="Solving",
    )
    nominal, plan = solutions[0], solutions[-1]
    answer: dict[str, Any] = {"name": instance.name} | _described(plan)
    if params.method in FORMULATIONS and not delays and plan.holds:
        answer["lp_bound"] = cvrp.lp_bound(instance, params.method, demand=demand)
    if plan is not nominal:
        answer["deterministic"] = _described(nominal)
        if nominal.holds and plan.routes:
            answer["ratios"] = asdict(
                cvrp.compare(instance, nominal.routes, plan.routes, demand=demand, delays=delays)
            )
    if demand and nominal.holds and plan.routes:
        sampled = (instance.demand + demand.sample(samples, seed=params.seed)).clip(min=0)
        for part, solution in ((answer, plan), (answer["deterministic"], nominal)):
            part["simulation"] = asdict(cvrp.simulate(instance, solution.routes, sampled))
    if plot:
        from rvrp.research.solve.plot import draw_plans

        with written_aside(plot) as draft:
            draw_plans(instance, dict(zip(problems, solutions, strict=True)), draft)
    return answer


def _described(solution: cvrp.Solution) -> dict[str, Any]:
    return {
        "status": solution.status.value,
        "cost": _tidy(solution.cost),
        "routes": [list(route) for route in solution.routes],
        "bound": _tidy(solution.bound),
        "gap": _tidy(solution.gap),
        "unmet_demand": _tidy(solution.unmet),
        "unmet_bound": _tidy(solution.unmet_bound),
        "cause": solution.cause or None,
    }


def _tidy(number: float | None) -> float | None:
    if number is None:
        return None
    number = round(float(number), 9)
    return int(number) if number.is_integer() else number


def as_json(answer: dict[str, Any]) -> str:
    return json.dumps(answer) + "\n"


def as_sol(answer: dict[str, Any]) -> str:
    lines = [
        " ".join([f"Route #{n}:", *map(str, route)]) for n, route in enumerate(answer["routes"], 1)
    ]
    return "".join(f"{line}\n" for line in [*lines, f"Cost {answer['cost']}"]) if lines else ""


def as_text(answer: dict[str, Any]) -> str:
    """The answer as a .sol file, with further `key: value` lines."""
    figures = {
        "Status": answer["status"],
        "Bound": answer["bound"],
        "LP bound": answer.get("lp_bound"),
    }
    figures |= {
        "Gap": f"{answer['gap']:.2%}" if answer["gap"] else None,
        "Unmet demand": answer["unmet_demand"] or None,
    }
    if nominal := answer.get("deterministic"):
        figures["Deterministic cost"] = nominal["cost"]
        figures |= {name: f"{ratio:.2%}" for name, ratio in answer.get("ratios", {}).items()}
    if "simulation" in answer:
        figures["Samples overloaded"] = f"{answer['simulation']['overload_share']:.1%}"
        figures["Samples overloaded, deterministic"] = (
            f"{answer['deterministic']['simulation']['overload_share']:.1%}"
        )
    lines = (f"{name}: {value}\n" for name, value in figures.items() if value is not None)
    return as_sol(answer) + "".join(lines)


def write_answer(answer: dict[str, Any], path: Path) -> None:
    if text := as_json(answer) if path.suffix.lower() == ".json" else as_sol(answer):
        write_whole(path, text)
