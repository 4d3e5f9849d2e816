"""Cost against familiarity, from each planner's points of share and minutes."""

import numpy as np

RIVALS = ("PyVRP, with a fee", "PyVRP from our master, with a fee")
_STYLES = {
    "rvrp": {"color": "#0b6e4f", "marker": "o", "linewidth": 2.5},
    "Hindsight": {"color": "#0b6e4f", "marker": ".", "linestyle": ":"},
    RIVALS[0]: {"color": "#b5541c", "marker": "s", "markersize": 4},
    RIVALS[1]: {"color": "#b5541c", "marker": "^", "markersize": 4, "linestyle": "--"},
    "The firm": {"color": "#222", "marker": "*", "markersize": 11, "linestyle": ""},
}


def best_of(points):
    """The lower hull: what a planner reaches by mixing its settings."""
    hull = []
    for x, y in sorted(points):
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) < (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    return np.array(hull).T


def print_lead(planners):
    for rival in RIVALS:
        if planners.get(rival):
            shares, minutes = best_of(planners[rival])
            for share, ours in planners["rvrp"]:
                theirs = np.interp(share, shares, minutes, np.nan, np.nan)
                print(f"At {share:.3f}: {ours / theirs:.3f} of the {theirs:.1f} of {rival}")


def draw(panels, path):
    import matplotlib.pyplot as plt

    figure, row = plt.subplots(
        1, len(panels), figsize=(9, 4.2), layout="constrained", squeeze=False
    )
    for axes, (title, planners) in zip(row[0], panels.items(), strict=True):
        free = min(
            planners[name][0][1]
            for name in ("PyVRP", "PyVRP from our master")
            if planners.get(name)
        )
        for name, style in _STYLES.items():
            if planners.get(name):
                shares, minutes = np.array(sorted(planners[name])).T
                axes.plot(shares, minutes / free, label=name, **style)
        axes.set(
            title=title,
            xlim=(0.75, 1),
            ylim=(1, None),
            xlabel="Visits by the same courier as last time",
        )
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.2)
    row[0, 0].set_ylabel("Avoidable minutes, free PyVRP = 1")
    figure.legend(
        *row[0, 0].get_legend_handles_labels(),
        loc="outside lower center",
        ncols=5,
        frameon=False,
        fontsize=9,
    )
    figure.savefig(path, dpi=110)
