import math
from statistics import pstdev

import pytest

import rvrp_model as model
from rvrp_model.estimation import Sigmas
from support.days import street

HISTORY = [
    street([1, 2], names=["a", "b"], service=[2, 7], latest=[100, math.inf]).requests,
    street([1, 1], names=["a", "a"], service=[1, 2], latest=[300, 200]).requests,
    street([1], names=["a"], service=10, latest=300, earliest=30).requests,
    street([]).requests,
]
ESTIMATES = model.estimate(HISTORY, street([]).fleet)


def test_probability_and_nominal_values():
    assert ESTIMATES.probability.tolist() == [0.75, 0.25]
    assert ESTIMATES.nominal().service.tolist() == [5, 7]
    assert ESTIMATES.nominal().latest.tolist() == [200, 1000]


@pytest.mark.parametrize(
    ("uncertainty", "service", "earliest", "latest"),
    [
        ("hull", 10, 30, 100),
        ("box", 15, 50, 0),
        ("ellipsoid", 5 + math.sqrt(38), 10 + math.sqrt(600), 200 - math.sqrt(20000)),
        (Sigmas(0), 5, 10, 200),
        (
            Sigmas(2),
            5 + 2 * pstdev([2, 3, 10]),
            10 + 2 * pstdev([0, 0, 30]),
            200 - 2 * pstdev([100, 200, 300]),
        ),
    ],
)
def test_worst_cases(uncertainty, service, earliest, latest):
    worst = ESTIMATES.worst_case(uncertainty)
    assert worst.service.tolist() == pytest.approx([service, 7])
    assert (worst.earliest[0], worst.latest[0]) == pytest.approx((earliest, latest))
