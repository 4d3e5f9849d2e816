"""Demand scenarios from a table."""

import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rvrp import InputError
from rvrp.tasks.ingestion.read_batch import read_alone
from rvrp.tasks.ingestion.reading.table import TOTALS
from rvrp.tasks.ingestion.schemas import SCENARIOS
from rvrp.tasks.workspace import Settings
from rvrp_model import cvrp


def read_deviations(path: Path, instance: cvrp.Instance, settings: Settings) -> NDArray[np.float64]:
    """Read the scenarios.

    A customer whom a scenario does not list has its nominal demand there.
    """
    batch = read_alone(path, SCENARIOS, settings)
    given = [name for name in ("demand", "deviation") if name in batch.headers]
    if len(given) != 1:
        raise InputError(f"{path} needs a column demand, or a column deviation. Give one of them.")
    scenarios = {name: i for i, name in enumerate(sorted(set(batch.accepted["scenario"])))}
    deviations = np.zeros((len(scenarios), len(instance.demand)))
    for line, scenario, customer, value in batch.accepted[
        "line", "scenario", "customer", *given
    ].rows():
        if re.fullmatch(TOTALS, scenario):
            raise InputError(f"{path}, line {line}: this looks like a row of totals. Remove it.")
        if customer not in instance.customers:
            raise InputError(
                f"{path}, line {line}: there is no customer {customer:g}. Number them from 1 to "
                f"{len(instance.customers)}, as in a .sol file."
            )
        nominal = instance.demand[int(customer)]
        deviation = None if value is None else value - nominal * (given == ["demand"])
        if deviation is None or deviation < -nominal:
            raise InputError(f"{path}, line {line}: the demand is missing or negative. Correct it.")
        deviations[scenarios[scenario], int(customer)] = deviation
    return deviations
