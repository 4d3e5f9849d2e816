import math

import numpy as np
import pytest

import rvrp_model as model
from rvrp_model.estimation import Sigmas
from rvrp_model.problem.generator import occurrence_curve
from support.days import street

ONE = model.Places(["a"], 0, 0)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: model.Places(["a"], 91, 0), "lat must lie"),
        (lambda: model.Requests(ONE, service=-1), "service must be zero or more"),
        (lambda: model.Requests(ONE, demand=math.nan), "demand must be zero or more"),
        (lambda: model.Requests(ONE, latest=[1, 2]), "latest needs one value or 1"),
        (lambda: model.Fleet(["k", "k"], ONE, shift_start=0, shift_end=1), "name of its own"),
        (lambda: model.Fleet(["k"], ONE, shift_start=2, shift_end=1), "cannot end before"),
        (lambda: model.Day(street([1]).requests, street([1]).fleet, np.zeros((1, 1))), "2 by 2"),
        (lambda: model.MasterPlan({"k": ("a",), "l": ("a",)}), "at most once"),
        (lambda: model.Weights(late=-1), "weight late"),
        (lambda: model.TwoPhaseParams(buffer=50), "from 0 to 1"),
        (lambda: model.TwoPhaseParams(phase_two="all"), "not a valid PhaseTwo"),
        (lambda: Sigmas(-1), "zero or more"),
    ],
)
def test_wrong_values_are_refused_when_built(build, message):
    with pytest.raises(ValueError, match=message):
        build()


def test_a_quarter_of_the_equator():
    minutes = model.GreatCircle(60, detour=2).minutes(ONE, model.Places(["b", "c"], 0, [90, 0]))
    assert minutes[0].tolist() == pytest.approx([math.pi * 6371.0088, 0])


def test_the_generator_has_the_published_statistics():
    firm = model.generate_firm(model.GeneratorParams(days=29))
    service = np.concatenate([day.service for day in firm.days])
    assert {len(day) for day in firm.days} == {471}
    assert (service.mean(), service.std()) == pytest.approx((4, 7), rel=0.15)
    assert (occurrence_curve(model.GeneratorParams()) > 0.25).sum() == pytest.approx(480, rel=0.05)


@pytest.mark.parametrize(("sigma", "mean"), [(0, 2), (0.125, 3.85), (0.5, 4.7), (0.5, 30)])
def test_a_mean_service_time_holds_whatever_the_sigma(sigma, mean):
    params = model.GeneratorParams(days=200, customers=500, service_sigma=sigma, mean_service=mean)
    service = np.concatenate([day.service for day in model.generate_firm(params).days])
    assert service.mean() == pytest.approx(mean, rel=0.03)


def test_the_curves_run_from_few_customers_to_many():
    firms = [
        model.generate_firm(model.GeneratorParams(days=9, curve=c)) for c in ("P1", "P2", "P3")
    ]
    seen = [len(model.estimate(firm.days, firm.fleet).places) for firm in firms]
    assert seen[0] < seen[1] < seen[2]
