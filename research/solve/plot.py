"""Plans of one instance, side by side."""

from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure

from rvrp.research.solve.fleet_file import FleetInstance
from rvrp_model import cvrp


def draw_plans(instance: cvrp.Instance, plans: Mapping[str, cvrp.Solution], path: Path) -> None:
    assert instance.coordinates is not None
    figure = Figure(figsize=(5.5 * len(plans), 5.5), layout="constrained")
    panels = figure.subplots(1, len(plans), squeeze=False)[0]
    for axes, (name, plan) in zip(panels, plans.items(), strict=True):
        for route in plan.routes:
            nodes = [0, *route, 0] if instance.cost[:, 0].any() else [0, *route]  # or else open
            points, load = instance.coordinates[nodes], instance.demand[list(route)].sum()
            axes.plot(*points.T, marker="o", markersize=3, linewidth=1, label=f"{load:g}")
        axes.plot(*instance.coordinates[0], "ks")
        cost = "no plan" if plan.cost is None else f"cost {plan.cost:g}"
        axes.set(title=f"{name}: {cost} ({plan.status})", aspect="equal", xticks=[], yticks=[])
        if 0 < len(plan.routes) <= 15:
            axes.legend(
                title="Nominal load",
                fontsize="small",
                loc="upper center",
                ncols=5,
                bbox_to_anchor=(0.5, 0),
                frameon=False,
            )
    figure.savefig(path, dpi=110)


def draw_fleet(instance: FleetInstance, routes: list[list[int]], cost: float, path: Path) -> None:
    assert instance.coordinates is not None
    figure = Figure(figsize=(5.5, 5.5), layout="constrained")
    axes = figure.subplots()
    for route, depot, returns in zip(
        routes, instance.depot_of, instance.day.fleet.returns, strict=True
    ):
        points = instance.coordinates[[depot, *route, depot] if returns else [depot, *route]]
        axes.plot(*points.T, marker="o", markersize=3, linewidth=1)
    axes.plot(*instance.coordinates[: instance.depots].T, "ks")
    axes.set(title=f"{instance.name}: cost {cost:g}", aspect="equal", xticks=[], yticks=[])
    figure.savefig(path, dpi=110)
