"""Decoupling."""

import random
from collections import Counter
from unittest.mock import Mock

import pytest

from sage_nearsep import Certificate, UndecidedError, decouple, decoupling_certificate
from sage_nearsep._algebra.modular import OrbitTooLarge
from sage_nearsep._search.decoupling import ansatz
from sage_nearsep._search.separation import loops
from sage_nearsep.walks import WalkModel, quadrant_models
from support import KREWERAS, RANK_ONE, WALKS, case, dense, planted, random_function, sample, x, y


def vanishes(difference, p):
    return not difference.numerator().reduce([p]) and difference.denominator().gcd(p) == 1


@pytest.mark.sweep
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


def test_search_without_success_is_no_refutation(monkeypatch):
    monkeypatch.setattr(loops, "small_primes", lambda: [7, 11, 13] * 4)
    f = 1 / (x**30 + 2)
    r = (f.numerator() + RANK_ONE) / f.denominator()
    with pytest.raises(UndecidedError, match="max_degree"):
        decouple(r, RANK_ONE, max_degree=20)
    monkeypatch.setattr(ansatz, "cross", Mock(side_effect=OrbitTooLarge))
    with pytest.raises(UndecidedError, match="no obstruction"):
        decouple(x * y, WalkModel("W N E SW").kernel())


def test_small_steps():
    models = quadrant_models(range(-1, 2))
    verdicts = Counter((M.invariants() is None, M.decoupling_certificate().claim()) for M in models)
    assert verdicts == {
        (False, "decouples"): 4,
        (False, "does not decouple"): 19,
        (True, "decouples"): 9,
        (True, "does not decouple"): 47,
    }


def test_weights():
    weights = {"N": 2, "NE": 3, "S": 6, "SW": 4, "W": 5}
    assert WalkModel(weights).decouple()
    assert WalkModel(weights | {"SW": 5}).decouple() is None
    assert WalkModel({step: step for step in weights}).decouple() is None


@pytest.mark.parametrize(
    ("r", "p"),
    [
        (x * y, dense(random.Random(0), 6, 6)),
        (x * y, (x - y) * (x**2 - y)),
        (x * y, (x - y) * (x + y) * (x + y - 1)),
        (x * y**2, RANK_ONE * (x - y)),
        (x * y, RANK_ONE(x**2, y**3)),
        (x**2 * y**6 + x, RANK_ONE(x**2, y**3)),
        (x**2 * y, sample("dense", 3, 4)(x**2, y)),
        (1 / (x + y - 3), x**2 + 3 * x * y + y**2),
        ("sqrt(2)*x*y^2", "x^2*y^2 + sqrt(2)*x*y - x - y + 3"),
        ("x*y^2", "x^2*y^2 + sqrt(t)*x*y - x - y + 3"),
    ],
)
def test_refuted_on_an_infinite_orbit(r, p):
    certificate = Certificate.from_json(decoupling_certificate(r, p).to_json())
    assert certificate.claim() == "does not decouple" and "Hence r does" in " ".join(
        str(certificate).split()
    )
    assert certificate.verify(p, r=r) and certificate.verify(r=r)
    assert not certificate.verify(p, r=f"2*({r})") and not certificate.verify(KREWERAS, r=r)
    assert certificate.plot()


def test_foreign_names():
    with pytest.raises(ValueError, match="foreign"):
        decouple("X*Y", KREWERAS)


def test_constants_and_repeated_factors():
    assert decouple(3, KREWERAS) == (3, 0) and decouple(0, KREWERAS) == (0, 0)
    assert decouple(x * y, KREWERAS**2) == decouple(x * y, KREWERAS)


def test_pole_along_a_component():
    with pytest.raises(ValueError, match="pole along"):
        decouple(1 / (x - y), (x - y) * KREWERAS)
