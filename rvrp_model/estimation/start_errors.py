"""Correcting sampled starts by the errors that real ones had, whatever their distribution."""

import numpy as np
from scipy.special import ndtr, ndtri

from rvrp_model.problem import Floats, StartErrors

# The quantiles that are stored, as those of a standard normal. Changing them takes a migration.
_SCORES = np.linspace(-3.0, 3.0, 25)
_FEWEST_GROUPS, _MOST_GROUPS, _GROUP_SIZE = 3, 8, 400
_TRUSTED_DAYS = 60  # fewer may have missed a bad day, and so narrow a range only in proportion
_CORRECTED_SAMPLES = 1000


def start_errors(errors: Floats, deviations: Floats, days: int, held: float) -> StartErrors:
    """Sum up real starts less planned ones, by the standard `deviations` that were forecast."""
    count = int(np.clip(len(errors) // _GROUP_SIZE, _FEWEST_GROUPS, _MOST_GROUPS))
    groups = np.array_split(np.argsort(deviations, kind="stable"), count)
    return StartErrors(
        days,
        held,
        [float(np.median(deviations[group])) for group in groups],
        [np.quantile(errors[group], ndtr(_SCORES), method="weibull").tolist() for group in groups],
    )


def corrected(samples: Floats, planned: Floats, errors: StartErrors) -> Floats:
    """Evenly spaced quantiles of each column's time, to take the place of its samples."""
    deviations = samples.std(axis=0)
    assumed = np.quantile(samples, ndtr(_SCORES), axis=0) - planned
    real = np.array(
        [np.interp(deviations, errors.deviations, own) for own in np.transpose(errors.quantiles)]
    )
    real += _SCORES[:, None] * np.maximum(deviations - errors.deviations[-1], 0.0)
    is_wider = (real - assumed) * _SCORES[:, None] >= 0
    trust = np.where(is_wider, 1.0, min(errors.days / _TRUSTED_DAYS, 1.0))
    table = np.sort(planned + assumed + trust * (real - assumed), axis=0)
    scores = ndtri((np.arange(_CORRECTED_SAMPLES) + 0.5) / _CORRECTED_SAMPLES)
    return np.column_stack([np.interp(scores, _SCORES, column) for column in table.T])
