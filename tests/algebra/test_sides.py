"""Several variables on each side."""

import math
import pickle
import random

import pytest

from sage_nearsep import (
    Certificate,
    NearSeparationProblem,
    PoleOrbit,
    decouple,
    is_near_separated,
    near_separate,
    separated_polynomials,
)
from sage_nearsep._runtime.sage import QQ, PolynomialRing
from support import GESSEL, KREWERAS, RANK_ONE, x, y

S = PolynomialRing(QQ, "a, b, c, d, e", order="lex")
a, b, c, d, e = S.gens()
SIDES = [a, b, c], [d, e]


def inner(rng, variables):
    """Return a non-constant function; one time in three it is composite."""
    while True:
        top, bottom = (
            S(
                sum(
                    rng.randint(-3, 3) * math.prod(rng.choices(variables, k=k))
                    for k in (0, 1, 1, 2)
                )
            )
            for _ in range(2)
        )
        if bottom and (u := top / bottom) not in QQ and u:
            return u if rng.randrange(3) else u**2 + 1 / u


@pytest.mark.parametrize("seed", range(12))
def test_planted(seed):
    rng = random.Random(seed)
    plane = [KREWERAS, x**2 + x * y + y**2, RANK_ONE, x**2 - y**3 + y][seed % 4]
    u, v = (inner(rng, side) for side in SIDES)
    p = plane(u, v).numerator()
    problem, known = NearSeparationProblem(p, SIDES), near_separate(plane)
    certificate = Certificate.from_json(problem.certificate().to_json())
    assert certificate.verify(p, SIDES) and problem.is_near_separable() == bool(known)
    small, found_u, found_v = problem.bivariate()
    assert p.divides(small._arguments[0](found_u, found_v).numerator())
    if known:
        f, g = problem.generator()
        top, bottom = f.numerator(), f.denominator()
        assert top.lm() > bottom.lm() and top.lc() == bottom.lc()
        assert not ((top - top.reduce([bottom])) // bottom).constant_coefficient()
        h = problem((known[0](u, v), known[1](u, v))).in_generator()
        assert max(h.numerator().degree(), h.denominator().degree()) == 1
        assert h(f) == known[0](u, v) and h(g) == known[1](u, v)
    changed = p + rng.choice(p.monomials()) * a * d
    assert near_separate(changed, SIDES) is None and not certificate.verify(changed, SIDES)


def test_methods():
    problem = NearSeparationProblem(GESSEL(a * b, d + e), SIDES)
    f, g = problem.generator()
    assert problem.cofactor() * GESSEL(a * b, d + e) == f - g
    assert (
        problem.minimal_multiple()
        == f.numerator() * g.denominator() - g.numerator() * f.denominator()
    )
    assert "plane curve" in problem.explain() and pickle.loads(pickle.dumps(problem)) is problem
    assert (f + 1, g + 1) in problem and (g, f) not in problem


@pytest.mark.parametrize("k", ["sqrt(2)*t", "sqrt(2*t)*sqrt(t)"])
def test_coefficient_fields(k):
    text = f"(a*b + sqrt(2))^2 + {k}*(a*b + sqrt(2))*(c + t*d) + t^2*(c + t*d)^2"
    problem = NearSeparationProblem(text, "a b | c d")
    assert problem.is_near_separable() and problem.certificate().verify(text)
    assert tuple(problem.generator()) in problem


def test_the_split_matters():
    p = "a^2*b^2 + a*b*c + c^2"
    certificate = NearSeparationProblem(p, "a b | c").certificate()
    assert certificate.verify(p, "b a | c") and certificate.verify(p)
    assert not any(certificate.verify(p, split) for split in ("a | b c", "c | a b", "a c"))
    assert near_separate(KREWERAS, "x | y") == near_separate(KREWERAS)
    assert str(near_separate(KREWERAS, "x w | y")) == str(near_separate(KREWERAS))


def test_near_separated_and_polynomial_pairs():
    assert is_near_separated(a * b * (d + 1) - e * (c + 2), SIDES, witness=True) == (
        True,
        (a * b / (c + 2), e / (d + 1)),
    )
    assert not is_near_separated(a * d + b * e + c, SIDES)
    p = a**2 * b**2 + a * b * d + d**2
    assert separated_polynomials(S.ideal(p), SIDES) == [(a**3 * b**3, d**3)]
    assert separated_polynomials(p * c, SIDES) == separated_polynomials(a * b * d - 1, SIDES) == []


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: near_separate("a*b - c", "a b | b c"), "overlap"),
        (lambda: near_separate("a*b - c", "a b c |"), "empty"),
        (lambda: near_separate("a*b - 1", "a b | c"), "lacks one side"),
        (lambda: near_separate("a*b*(c + 1)", "a b | c"), "one side each"),
        (lambda: near_separate("x0 - y", ([f"x{k}" for k in range(40)], ["y"])), "limit of 32"),
        (lambda: PoleOrbit("a*b - c", variables="a b | c"), "bivariate"),
        (lambda: decouple("a*c", "a*b - c", "a b | c"), "bivariate"),
        (lambda: NearSeparationProblem("a*b - c", "a b | c").newton_polygon(), "bivariate"),
        (lambda: NearSeparationProblem("a*b - c", "a b | c").orbit(), "bivariate"),
        (lambda: NearSeparationProblem(a * d + b * e + c, SIDES).bivariate(), "no numerator"),
        (lambda: separated_polynomials([a - d, b - e], SIDES), "one generator"),
    ],
)
def test_errors(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
