"""How far a group's own mean is trusted over that of all groups."""

import numpy as np

from rvrp_model.problem import Floats, Indices

_MOST = 100.0


def prior_weight(values: Floats, groups: Indices, least: float) -> float:
    """The observations that the overall mean counts for, beside a group's own.

    It is the variance within groups over that between them, by a one-way analysis of variance.
    """
    sizes = np.bincount(groups)
    count = np.count_nonzero(sizes)
    if not 1 < count < len(values):
        return 1.0
    means = np.bincount(groups, values) / np.maximum(sizes, 1)
    inside = ((values - means[groups]) ** 2).sum()
    within = inside / (len(values) - count)
    across = len(values) * values.var() - inside - (count - 1) * within
    between = across / (len(values) - (sizes**2).sum() / len(values))
    return float(np.clip(within / between, least, _MOST)) if between > 0 else _MOST
