"""Decoupling."""

import random
from unittest.mock import Mock

import pytest

from sage_nearsep import UndecidedError, decouple
from sage_nearsep._search.decoupling import search
from sage_nearsep.walks import WalkModel
from support import KREWERAS, RANK_ONE, WALKS, case, dense, planted, random_function, sample, x, y


def vanishes(difference, p):
    return not difference.numerator().reduce([p]) and difference.denominator().gcd(p) == 1


def test_xy_decouples_as_listed():
    for walk in WALKS:
        pair = WalkModel(walk["steps"]).decouple()
        assert (pair is not None) == walk["xy_decouples"], walk
        if pair:  # checked again, at t = 1/7 and in another ring
            f, g = (x.parent().fraction_field()(str(h).replace("t", "(1/7)")) for h in pair)
            assert vanishes(x * y - f + g, WalkModel(walk["steps"], t="1/7").kernel()), walk


@pytest.mark.parametrize("seed", range(16))
def test_planted_decoupling(seed):
    rng = random.Random(seed)
    p = planted(rng, 3)[0] if seed % 2 else sample("dense", seed, 3)
    (a, b), (c, d) = random_function(rng, 3), random_function(rng, 2)
    r = a(x) / b(x) - c(y) / d(y) + p * (x + y) / (x * y + 17)
    f, g = decouple(r, p)
    assert vanishes(r - f + g, p)
    assert f.numerator().degree(y) <= 0 and g.numerator().degree(x) <= 0


def test_everything_decouples_on_a_graph():
    r, p = (x**3 * y + 1) / (x - y**2), x**3 * y - x + 2 * y
    f, g = decouple(r, p)
    assert vanishes(r - f + g, p)


def test_proved_impossible():
    # On these curves r changes sign with x and with y, which no f - g but 0 does.
    assert decouple(x * y, x**2 + y**2 - 1) is None
    assert decouple(x**3 / y, x**4 - y**2 + x**2) is None
    assert decouple("sqrt(2) x y", "x^2 + t y^2 - 1", "x y") is None


def test_high_order_poles():
    r = (x * y) ** 12 * (1 + 1 / x) / x**12 + y**-9 - x * y
    f, g = decouple(r.numerator().reduce([KREWERAS]) / r.denominator() - y**12 / x, KREWERAS)
    assert vanishes(r - y**12 / x - f + g, KREWERAS)


def test_number_field():
    p = case("chebyshev-7")
    u, v = p.parent().gens()
    f, g = decouple(u * v, p)
    assert not (u * v - f + g).numerator().reduce([p])


def test_search_without_success_is_no_refutation():
    with pytest.raises(UndecidedError, match="max_degree"):
        decouple(x * y**2, RANK_ONE, max_degree=20)


def test_orbits_beyond_the_limit_are_no_refutation(monkeypatch):
    p = dense(random.Random(0), 6, 6)
    monkeypatch.setattr(search, "cross", Mock(side_effect=OverflowError))
    with pytest.raises(UndecidedError, match="outgrew"):
        decouple(x * y, p)


def test_constants_and_repeated_factors():
    assert decouple(3, KREWERAS) == (3, 0) and decouple(0, KREWERAS) == (0, 0)
    assert decouple(x * y, KREWERAS**2) == decouple(x * y, KREWERAS)


def test_pole_along_a_component():
    with pytest.raises(ValueError, match="pole along"):
        decouple(1 / (x - y), (x - y) * KREWERAS)
