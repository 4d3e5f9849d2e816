"""A backtest's picture: cost against consistency, and against overloads."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from rvrp_model.routes import Measures


def draw_backtest(
    results: Mapping[str, Measures], overloads: Mapping[str, float], path: Path
) -> None:
    """Draw the chart. With the planners' `overloads`, a second one stands below it."""
    figure = Figure(figsize=(9, 8) if overloads else (7.5, 4.5), layout="constrained")
    familiar, *loads = figure.subplots(2 if overloads else 1, squeeze=False)[:, 0]
    for number, (name, measures) in enumerate(results.items()):
        note = f" ({measures.unserved:,} unserved)" if measures.unserved else ""
        style: dict[str, Any] = {"s": 70, "color": f"C{number}", "marker": "os^"[number // 10 % 3]}
        minutes, share = measures.avoidable_minutes, measures.same_courier_share
        if not math.isnan(share) or overloads:
            familiar.scatter(share, minutes, label=name + note, clip_on=False, **style)
        for axes in loads:
            axes.scatter(100 * overloads[name], minutes, clip_on=False, **style)
    familiar.set(xlim=(0, 1), xlabel="Visits by the same courier as last time")
    familiar.set(ylim=(0, None), title="Lower right is better")
    for axes in loads:
        axes.set(xlim=(0, None), xlabel="Trips overloaded, %", title="Lower left is better")
    for axes in figure.axes:
        axes.set_ylabel("Avoidable minutes a day")
        axes.grid(alpha=0.25)
    if familiar.collections:
        figure.legend(loc="outside right upper", frameon=False)
    figure.savefig(path, dpi=110)
