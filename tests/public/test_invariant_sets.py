"""Puiseux roots and invariant sets."""

import itertools
import pickle
import random

import pytest
import sage_names as sage

from sage_nearsep import InvariantSet, NearSeparationProblem, is_near_separated
from sage_nearsep._runtime.sage import QQ, Infinity
from support import GESSEL, KREWERAS, RANK_ONE, case, degrees, planted, x, y


def value(p, alpha, beta):
    return sum(c * alpha**i * beta**j for (i, j), c in p.dict().items())


def is_zero(series):
    balls = sage.ComplexBallField(100)
    return all(balls(c).contains_zero() for c in series.coefficients())


@pytest.mark.parametrize("p", [KREWERAS, GESSEL, x**2 + x * y + y**2, x * (y**2 - 2) ** 2 - 3])
def test_series_solve_the_equations_and_give_the_matrix(p):
    problem = NearSeparationProblem(p)
    found = problem.invariant_set()
    alphas, betas = found.puiseux_roots(3)
    s = alphas[0].parent().gen()
    for h, roots in zip(problem.generator(), (alphas, betas)):
        for root in roots:
            assert root.prec() == 3
            assert is_zero(
                s * value(h.numerator(), root, root) - value(h.denominator(), root, root)
            )
    for (i, alpha), (j, beta) in itertools.product(enumerate(alphas), enumerate(betas)):
        assert is_zero(value(p, alpha, beta)) == bool(found.matrix()[i, j])
    for pole, root in zip(found.poles()[1], betas):
        assert root.valuation() < 0 if pole is Infinity else root[0] == pole


@pytest.mark.parametrize("seed", range(10))
def test_shape_of_planted_sets(seed):
    p, sizes = planted(random.Random(seed), 4)
    found = InvariantSet(p)
    table = found.matrix()
    assert list(table.dimensions()) == sizes
    assert (*{sum(c) for c in table.columns()}, *{sum(r) for r in table}) == p.degrees()
    assert found.is_separated() == is_near_separated(p)
    assert set(found.separated_closure().matrix().list()) == {1}
    assert sum(sum(block.list()) for block in found.components().values()) == sum(table.list())


@pytest.mark.parametrize(
    "name", ["icosahedral", "kernel-weighted", "kernel-hadamard", "cyclotomic-15"]
)
def test_other_fields(name):
    p = case(name)
    problem = NearSeparationProblem(p)
    table = problem.invariant_set().matrix()
    assert list(table.dimensions()) == degrees(problem.generator())
    assert {sum(column) for column in table.columns()} == {p.degrees()[0]}


def test_pair_whose_poles_form_several_orbits():
    problem = NearSeparationProblem(KREWERAS)
    found = problem.invariant_set(1 / (problem.generator() ** 2 - 2))
    assert Infinity not in found.poles()[0]
    assert sum(found.separated_closure().matrix().list()) == 18


def test_saving_and_printing():
    found = InvariantSet(x + y, (x**4, y**4))
    for thing in found, InvariantSet(x**2 + x * y + y**2).separated_closure():
        assert pickle.loads(pickle.dumps(thing)) == thing
    assert sage.latex(found).count(r"\bullet") == 4
    assert found.puiseux_roots(QQ((1, 2)))[0][0].prec() == QQ((1, 2))


def test_refusals():
    with pytest.raises(ValueError, match="not near-separable"):
        InvariantSet(RANK_ONE)
    with pytest.raises(ValueError, match="does not vanish"):
        InvariantSet(KREWERAS, (x, y))
    with pytest.raises(ValueError, match="constant"):
        InvariantSet(KREWERAS, (1, 1))
    with pytest.raises(ValueError, match="order"):
        InvariantSet(KREWERAS).puiseux_roots(0)
