"""A backtest's picture: cost against consistency."""

import math
from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure

from rvrp_model.routes import Measures


def draw_backtest(results: Mapping[str, Measures], path: Path) -> None:
    figure = Figure(figsize=(7.5, 4.5), layout="constrained")
    axes = figure.subplots()
    for name, measures in results.items():
        if not math.isnan(share := measures.same_courier_share):
            note = f" ({measures.unserved:,} unserved)" if measures.unserved else ""
            axes.scatter(share, measures.avoidable_minutes, s=70, label=name + note, clip_on=False)
    axes.set(xlim=(0, 1), xlabel="Visits by the same courier as last time")
    axes.set(ylim=(0, None), ylabel="Avoidable minutes a day", title="Lower right is better")
    axes.grid(alpha=0.25)
    if axes.collections:
        figure.legend(loc="outside right upper", frameon=False)
    figure.savefig(path, dpi=110)
