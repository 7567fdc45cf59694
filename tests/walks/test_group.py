"""Groups, orbit sums, growth constants and exponents."""

import itertools
import math
import random

import pytest

from sage_nearsep._runtime.sage import AA, QQ, NumberField, QQbar
from sage_nearsep.walks import WalkModel, quadrant_models
from support import z

SMALL = list(quadrant_models(range(-1, 2)))


def test_the_orbit_sum_vanishes_exactly_where_xy_decouples():
    vanishing = []
    for model in (m for m in SMALL if m.invariants()):
        group, steps = model.group(), model.step_polynomial()
        assert len(set(group)) == len(group) == model.orbit_size()
        assert all(steps(*element) == steps for element in group)
        assert (group[1], group[-1]) == model.involutions()
        assert model.orbit_sum() == sum((-1) ** k * a * b for k, (a, b) in enumerate(group))
        assert (model.orbit_sum() == 0) == (model.decouple() is not None)
        vanishing += [model] if model.orbit_sum() == 0 else []
    assert len(vanishing) == 4


@pytest.mark.parametrize("weight", [3, "w", "sqrt(2)", "sqrt(w)"])
def test_weighted_groups(weight):
    model = WalkModel({"E": 1, "W": weight, "NE": 1, "SW": weight})
    assert len(model.group()) == 8 and model.orbit_sum() == 0 == model.orbit_sum("x^2 + t/y")
    assert str(model.orbit_sum("x^2*y^2")) == "0" != str(model.orbit_sum("x*y^2"))


def test_a_group_of_order_ten_and_a_value_of_t():
    model = WalkModel({"NW": 1, "N": 2, "NE": 1, "W": 1, "E": 2, "S": 1, "SE": 1}, t=QQ(1) / 9)
    assert len(model.group()) == 10 and model.orbit_sum() == 0


@pytest.mark.parametrize(
    "steps, words",
    [
        ([(2, 1), (-1, 0), (0, -1)], "large.*orbit|orbit is infinite"),
        ("W N E SW", "infinite.*involutions"),
        ("N E W", "half-plane"),
    ],
)
def test_no_group(steps, words):
    for method in WalkModel.group, WalkModel.orbit_sum:
        with pytest.raises(ValueError, match=words):
            method(WalkModel(steps))


@pytest.mark.parametrize(
    "name, growth, exponent",
    [
        ("simple", 4, -3),
        ("tandem", 3, -4),
        ("kreweras", 3, "-5/2"),
        ("gessel", 4, "-7/3"),
        ("gouyou-beauchamps", 4, -5),
        ("double-kreweras", 6, "-5/2"),
    ],
)
def test_known_exponents(name, growth, exponent):
    model = WalkModel(name)
    assert (model.growth(), model.exponent()) == (growth, QQ(exponent))
    assert model.exponent().parent() is QQ


def test_the_exponent_is_rational_exactly_for_the_finite_groups():
    for model in SMALL:
        if all(i + j >= 0 for i, j in model.steps()):
            with pytest.raises(ValueError, match="half-plane"):
                model.exponent()
        else:
            assert (model.exponent().parent() is QQ) == bool(model.invariants())


@pytest.mark.parametrize("seed", range(6))
def test_against_the_counts(seed):
    rng = random.Random(seed)
    steps = [(1, 0), (0, 1), (-1, -1), (0, 0), (rng.randint(-2, 2), rng.choice([-2, 2]))]
    model = WalkModel({step: QQ(rng.randint(1, 4)) / 2 for step in steps})
    growth, counts = math.log(model.growth()), model.count(160, (0, 0))
    logs = [float(counts[n].n().log()) - n * growth for n in (40, 80, 160)]
    slopes = [(b - a) / math.log(2) for a, b in itertools.pairwise(logs)]
    assert abs(2 * slopes[1] - slopes[0] - float(model.exponent())) < 0.15


def test_algebraic_and_extreme_weights():
    root = QQbar(2).sqrt()
    model = WalkModel({"N": root, "W": 1 + root, "SE": 3})
    assert model.exponent() == -4 and model.growth() ** 3 == 81 * root * (1 + root)
    assert WalkModel({"N": 10**60, "W": QQ(1) / 10**45, "SE": 1}).growth() == 3 * 10**5
    conjugates = [NumberField(z**2 - 2, "r", embedding=sign * AA(root)).gen() for sign in (1, -1)]
    growths = [WalkModel({"N": 2 + r, "S": 1, "E": 1, "W": 1}).growth() for r in conjugates]
    assert growths == [2 + 2 * (2 + sign * root).sqrt() for sign in (1, -1)]
    nearly = WalkModel({"E": 1, "W": 1, "NE": 1, "SW": 1 + QQ(1) / 10**70}).exponent()
    assert nearly.parent() is not QQ and 0 < abs(nearly.n(400) + QQ(7) / 3) < 1e-60


@pytest.mark.parametrize(
    "steps, words",
    [
        ("NW N SE", "half-plane"),
        ("N S E", "half-plane"),
        ({"N": -1, "W": 1, "SE": 1}, "weight -1 .* not positive"),
        ({"N": "I", "W": 1, "SE": 1}, "not positive"),
        ({"N": "1 - sqrt(2)", "W": 1, "SE": 1}, "not positive"),
        ({"N": "a", "W": 1, "SE": 1}, "symbolic"),
        ({"N": NumberField(z**2 - 2, "r").gen(), "W": 1, "SE": 1}, "no embedding"),
        ([(2, -1), (-1, 2), (-1, -1)], "no walk can leave"),
    ],
)
def test_a_failed_hypothesis_is_named(steps, words):
    for method in WalkModel.growth, WalkModel.exponent:
        with pytest.raises(ValueError, match=f"but .*{words}"):
            method(WalkModel(steps))
