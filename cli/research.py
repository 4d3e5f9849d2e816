"""The commands for single instances and for the dissertation's experiments."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from rvrp import InputError
from rvrp.cli.output import progress_bars, show
from rvrp.cli.running import run

Formulation = Literal[
    "cp-sat",
    "mtz",
    "lifted-mtz",
    "three-index",
    "two-commodity",
    "capacity-cuts",
    "twice-lifted-mtz",
]
Rounding = Literal["auto", "nearest", "down", "one-decimal", "three-decimals", "none"]


def solve(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(help="A VRPLIB or Solomon file.")],
    exact: Annotated[bool, typer.Option("--exact", help="Prove the optimum.")] = False,
    formulation: Annotated[
        Formulation | None, typer.Option(help="Implies --exact; cp-sat by default.")
    ] = None,
    solver: Annotated[
        Literal["scip", "cbc", "highs"], typer.Option(help="For the MIP formulations.")
    ] = "scip",
    seconds: Annotated[
        float | None, typer.Option(help="A time budget; reruns may then differ.")
    ] = None,
    vehicles: Annotated[
        int | None, typer.Option(min=1, max=5000, help="Exactly so many routes.")
    ] = None,
    scenarios: Annotated[
        Path | None, typer.Option(help="A table of scenario, customer, demand.")
    ] = None,
    deviation: Annotated[
        float | None, typer.Option(metavar="PERCENT", help="Draw five scenarios within this.")
    ] = None,
    kind: Annotated[
        Literal["hull", "box", "ellipsoid"], typer.Option("--set", help="What the scenarios span.")
    ] = "hull",
    protect: Annotated[
        Literal["customers", "routes"], typer.Option(help="Whose worst case must fit.")
    ] = "customers",
    delay: Annotated[
        float | None, typer.Option(metavar="PERCENT", min=0, help="How much longer a leg may take.")
    ] = None,
    delayed_legs: Annotated[int | None, typer.Option(min=0, help="How many legs at most.")] = None,
    samples: Annotated[
        int, typer.Option(min=1, max=100_000, help="Demands to simulate the plans on.")
    ] = 1000,
    rounding: Annotated[Rounding, typer.Option(help="Of the distances.")] = "auto",
    seed: Annotated[int, typer.Option(min=0, help="For the search and the draws.")] = 0,
    form: Annotated[
        Literal["text", "json"], typer.Option("--format", help="Of what is printed.")
    ] = "text",
    out: Annotated[Path | None, typer.Option(help="Also write a .sol or .json file.")] = None,
    plot: Annotated[Path | None, typer.Option(help="Draw the routes into this picture.")] = None,
) -> None:
    """Solve one instance: a fleet's, or a capacitated one, robustly if asked."""
    from rvrp.research.solve import run as steps
    from rvrp.tasks.workspace import read_settings
    from rvrp_model import cvrp

    if out and out.suffix.lower() not in (".sol", ".json"):
        raise InputError(f"--out is {out}. Give a name that ends in .sol or .json.")
    uncertainty = steps.Uncertainty(
        scenarios=scenarios,
        deviation=deviation,
        kind=kind,
        protect=protect,
        delay=delay,
        delayed_legs=delayed_legs,
    )
    method = cvrp.Method(formulation or ("cp-sat" if exact else "search"))
    settings = read_settings(context.obj / "rvrp.toml")
    try:
        params = cvrp.SolveParams(
            method=method, solver=cvrp.MipSolver(solver), seconds=seconds, seed=seed
        )
        with progress_bars():
            answer = steps.solve_file(
                file,
                uncertainty,
                params,
                settings,
                vehicles=vehicles,
                rounding=rounding,
                samples=samples,
                plot=plot,
            )
    except ValueError as error:
        raise InputError(f"{file} cannot be solved with these options: {error}.") from error
    print(steps.as_json(answer) if form == "json" else steps.as_text(answer), end="", flush=True)
    for warning in answer.get("warnings", ()):
        print(f"Warning: {warning}", file=sys.stderr)
    if out:
        steps.write_answer(answer, out)
    if answer.get("deterministic", answer)["status"] == "infeasible":
        cause = answer.get("deterministic", answer)["cause"]
        other_way = "" if "unserved" in answer else ", or change --vehicles"
        raise InputError(f"{file} is infeasible: {cause}. Correct it{other_way}.")
    if answer["cause"]:
        routes = ""
        if answer["routes"] and "unserved" not in answer:
            routes = " These routes leave the least demand unmet of those found."
        verdict = (
            "No robust plan exists" if answer["status"] == "infeasible" else "No plan was found"
        )
        print(f"Warning: {verdict}: {answer['cause']}.{routes}", file=sys.stderr)


def study(
    context: typer.Context,
    name: Annotated[
        str,
        typer.Argument(
            help="formulations, vehicles, mean-travel, lifting, augerat, clusters, spare-capacity, "
            "two-phase, cut-buffer, lateness, optimality, sigma, break-even or stochastic."
        ),
    ],
    size: Annotated[
        Literal["quick", "full"], typer.Option(help="Seconds, or up to hours.")
    ] = "quick",
    data: Annotated[Path | None, typer.Option(help="augerat: the folder of its instances.")] = None,
) -> None:
    """Rerun one of the dissertation's experiments, into studies/."""
    show(run("study", context.obj, name=name, size=size, data=data and data.absolute()))
