"""The values of parameters at which orbits are finite."""

import random

import pytest

from sage_nearsep import NearSeparationProblem
from sage_nearsep._runtime.sage import GF, QQ, PolynomialRing
from sage_nearsep.walks import WalkModel
from support import degree

LARGE = {(-1, -1): 1, (1, -1): 1, (0, 1): 1, (2, 1): 1, (1, 0): 1}


def shown(locus):
    return [(", ".join(map(str, ideal.gens())), size) for ideal, size in locus]


def symbolic(steps):
    return WalkModel({step: step for step in steps.split()})


def test_gessel():
    model = symbolic("E W NE SW")
    ((ideal, size),) = model.finite_orbit_locus()
    assert shown([(ideal, size)]) == [("W*E - SW*NE", 8)]
    special = model.specialize(ideal)
    assert special.orbit_size() == 8 and special.decouple() and special.certificate().verify()


@pytest.mark.sweep
def test_all_small_steps():
    model = symbolic("N NE E SE S SW W NW")
    assert [size for _, size in model.finite_orbit_locus(10)] == [4, 4]
    model = symbolic("N NE E S SW W")
    assert [size for _, size in model.finite_orbit_locus(6)] == [6]
    assert [size for _, size in model.finite_orbit_locus(4, nonzero=False)] == [4]


def test_size_ten():
    model = symbolic("N NE E SE S W NW")
    assert [model.specialize(ideal).orbit_size() for ideal, _ in model.finite_orbit_locus(10)] == [
        10
    ]


def test_large_steps():
    assert shown(WalkModel(LARGE | {(1, 0): "w"}).finite_orbit_locus()) == [("0", 12)]
    assert shown(WalkModel(LARGE | {(0, 1): "w"}).finite_orbit_locus()) == [("w - 1", 12)]
    assert WalkModel(LARGE | {(0, 1): "w"}).finite_orbit_locus(11) == []


def test_lyness():
    problem = NearSeparationProblem("(x + 1)*(y + 1)*(x + y + a) - w*x*y", "x y")
    locus = problem.separable_locus(6)
    assert [d for _, d in locus] == [3, 4, 5, 5, 6] and ("a - 1", 5) in shown(locus)
    assert all(degree(problem.specialize(ideal).generator()[0]) == d for ideal, d in locus)


def test_special_values_of_a_finite_family():
    # This divides f(x) - f(y) for f = x^4 + w x.
    problem = NearSeparationProblem("(x + y)*(x^2 + y^2) + w", "x y")
    assert shown(problem.separable_locus(6)) == [("0", 4)] and problem.separable_locus(3) == []
    # At w = 0 the degree would be 2, but there y + 1 is a factor.
    problem = NearSeparationProblem("x^2*y^2 + x^2*y + w*x*y + y + 1", "x y")
    assert shown(problem.separable_locus(6)) == [("0", 4)]


def test_number_field():
    problem = NearSeparationProblem("x^2 + sqrt(2)*w*x*y + y^2", "x y")
    assert [d for _, d in problem.separable_locus(4)] == [2, 3, 3, 4, 4]
    for ideal, d in problem.separable_locus(4):
        assert degree(problem.specialize(ideal).generator()[0]) == d


def orbit_size(p, bound, rng):
    """Return the number of values of x in an orbit over a finite field; None if it is large."""
    u, v = p.parent().gens()
    xs, size = u - p.base_ring().gen() ** rng.randrange(10**6), 0
    while size < xs.degree() <= bound:
        size, ys = xs.degree(), p.resultant(xs, u)
        xs = p.resultant(ys.univariate_polynomial().radical()(v), v)
        xs = p.parent()(xs.univariate_polynomial().radical()(u))
    return size if xs.degree() <= bound else None


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.sweep
def test_against_a_scan_modulo_primes(seed):
    """A root of a component has a small orbit modulo each prime, and few other values have."""
    rng, ring = random.Random(seed), PolynomialRing(QQ, "x, y, w")
    u, v, w = ring.gens()
    if seed % 2:
        p = sum(rng.randint(1, 4) * u**i * v**j for i in range(3) for j in range(3)) + w * u * v
    else:
        f = u**4 + rng.randint(1, 5) * u**2 + rng.randint(1, 5) * u
        p = (f - f(v, u, w)) // (u - v) + (w * w - rng.choice([2, 3, 5])) * u * v
    locus, extra = NearSeparationProblem(p, "x y").separable_locus(5), 0
    assert locus
    for prime in 23, 29:
        field = PolynomialRing(GF(prime**2, "g"), "x, y")
        generators = [(ideal.gen(0) * ideal.gen(0).denominator(), d) for ideal, d in locus]
        for value in range(prime):
            special = field({tuple(e)[:2]: c for e, c in p(u, v, value).dict().items()})
            sizes = [orbit_size(special, 5, rng) for _ in range(2)]
            expected = min((d for q, d in generators if not q(value) % prime), default=None)
            if expected:
                assert all(size and size <= expected for size in sizes)
            else:
                extra += all(sizes)
    assert extra <= 3


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: WalkModel("gessel").finite_orbit_locus(), "no symbolic weights"),
        (lambda: symbolic("E W NE SW").finite_orbit_locus(0), "positive integer"),
        (lambda: symbolic("E W NE SW").finite_orbit_locus(2.5), "positive integer"),
        (lambda: symbolic("E W NE SW").finite_orbit_locus(101), "limit"),
        (lambda: WalkModel({"E": "w", "W": 1, "N": 1}, t=2).finite_orbit_locus(), "transcendental"),
        (
            lambda: WalkModel(LARGE | {(0, 1): "v", (2, 1): "w"}).finite_orbit_locus(),
            "one parameter only",
        ),
        (lambda: NearSeparationProblem("x^2 + y").separable_locus(3), "no parameters"),
        (
            lambda: NearSeparationProblem("x^2 + sqrt(w)*x*y + y^2").separable_locus(3),
            "independent",
        ),
        (lambda: symbolic("E W N").specialize(QQ["E, W"].ideal("E*W")), "not prime"),
    ],
)
def test_errors(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize(
    ("p", "values"),
    [
        ("(w - 1)*(x^2 + w*x*y + y^2)", ["w", "w + 1"]),
        ("(x^2 + w*x*y + y^2)/(w + 1)", ["w", "w - 1"]),
        ("(x^2 + w*x*y + y^2)/(x^2 + x*y + y^2)", ["w", "w + 1"]),
        ("(w*x + w^2)*(x^2 + w*x*y + y^2)", ["w - 1", "w + 1"]),
    ],
)
def test_values_without_a_curve_are_left_out(p, values):
    locus = NearSeparationProblem(p, "x y").separable_locus(3)
    assert [str(ideal.gen(0)) for ideal, _ in locus] == values
