"""No search refutes a near-separable curve, and no false certificate verifies."""

import copy
import itertools
import json
import random

import pytest

from sage_nearsep import Certificate, NearSeparationProblem, PoleOrbit
from sage_nearsep._algebra.primes import Random
from sage_nearsep._arith.names import Names
from sage_nearsep._arith.padic import Unramified, value
from sage_nearsep._arith.places import Place, residues
from sage_nearsep._check.kinds import Loop
from sage_nearsep._check.loops import ReturnMap
from sage_nearsep._check.record import Record
from sage_nearsep._input.reading import read_curve
from sage_nearsep._runtime.deadline import Deadline
from sage_nearsep._runtime.sage import GF, PolynomialRing
from sage_nearsep._search.separation import criteria, graphs, loops, rectangles
from sage_nearsep._search.separation.loops import OrbitValues
from sage_nearsep.walks import finite_models
from support import (
    GESSEL,
    KREWERAS,
    RANK_ONE,
    case,
    data_of,
    dense,
    flaw,
    fraction,
    planted,
    sample,
    substitute,
    terms,
    x,
    y,
    z,
)


def curve_of(p):
    return read_curve(p, None, Deadline.current()).curve


def try_loops(curve, trial, sources=None):
    deadline = Deadline.current()
    return deadline.finish(loops.attempt(curve, trial, Random(), deadline, sources))


@pytest.mark.sweep
def test_loops_refute_no_near_separable_curve(monkeypatch):
    walked = []
    moves = ReturnMap.moves
    monkeypatch.setattr(ReturnMap, "moves", lambda self, *a: walked.append(self) or moves(self, *a))
    attempts = [loops.Trial(prime, 1, 5, 200, prime < 12) for prime in (5, 7, 11, 13, 19, 31)]
    for seed in range(400):
        curve = curve_of(planted(random.Random(seed))[0])
        starts = [OrbitValues(0, {(0, 0, 0): 1}), OrbitValues(1, {(0, 1, 0): 1, (0, 0, 0): -2})]
        for trial in attempts + [loops.Trial(5, 2, 4, 40, False)] * (seed < 20):
            assert try_loops(curve, trial) is None, seed
            assert try_loops(curve, trial, starts) is None, seed
    assert len(walked) > 4000
    assert sum(loop.order > 1 for loop in walked) > 50
    assert sum(any(step[-1] for step in loop._steps) for loop in walked) > 100  # with turns


def test_loops_over_an_extension_field():
    curve = curve_of(RANK_ONE)
    found = (try_loops(curve, loops.Trial(prime, 2, 4, 400, True)) for prime in (5, 7, 11))
    path, _, offset = next(filter(None, found))
    certificate = Certificate(Record((0, 1), Names(("x", "y")), curve.terms, Loop(path, offset)))
    data = json.loads(certificate.to_json())
    assert len(data["proof"]["extension"]) == 3 and flaw(data) is None
    assert "w" in str(certificate)
    assert "not a field" in flaw(data, extension=[0, 0, 1])


def test_more_digits_are_tried():
    primorial = 1
    for prime in [2, 3, 5, *loops.small_primes()]:
        primorial *= prime
    proof = data_of(NearSeparationProblem(KREWERAS + primorial**5 * x**2))["proof"]
    assert proof["precision"] > 5


def test_cycles_that_avoid_singular_points_need_an_extension():
    # These reflections generate x -> x + 1, which meets the crossings modulo every prime.
    p = substitute((x - y) * (x + y) * (x + y - 1), (z + 2, z + 5), (2 * z, z + 3))
    assert data_of(NearSeparationProblem(p))["proof"]["extension"]


def test_joined_loops_are_loops():
    curve, prime = curve_of(sample("dense", 3, 4) * (x - y)), 101
    rows = curve.field.flint.image(curve.terms, Place(prime, 0, ()), 3)
    graph = graphs.over_prime_field([[c % prime for c in row] for row in rows], prime, False)
    cycles = max((graph.closed_paths(v, {})[0] for v in graph.edges if v % 2 == 0), key=len)
    joined, ring = loops._products(cycles), Unramified(prime, 3, ())
    assert joined
    for path in map(graphs.tighten, joined):
        return_map = ReturnMap([rows] * len(path), ring, [v // 2 for v in path], False, bool)
        assert (prime - 1) % return_map.order == 0


def test_false_loops():
    data = data_of(NearSeparationProblem(RANK_ONE))
    proof = data["proof"]
    assert data["kind"] == "loop" and flaw(data) is None
    assert "not a prime" in flaw(data, prime=proof["prime"] * 3)
    assert "not a prime" in flaw(data, prime=3)
    assert "order" in flaw(data, order=proof["order"] + 1)
    assert "order" in flaw(data, order=0)
    assert "does not move" in flaw(data, precision=1)
    assert "precision" in flaw(data, precision=0)
    assert "does not move" in flaw(data, points=proof["points"][:2], order=1)
    assert flaw(data, points=[]) and flaw(data, points=proof["points"][:3])
    assert "not on the curve" in flaw(data | {"polynomial": terms(RANK_ONE + 1)})


def test_ramified_point():
    data = data_of(NearSeparationProblem(RANK_ONE))
    for prime in (7, 11, 13):
        p = PolynomialRing(GF(prime), "x, y")(RANK_ONE)
        for a, b in itertools.product(range(prime), repeat=2):
            if not p(a, b) and not all(q(a, b) for q in p.gradient()):
                assert "ramified" in flaw(data, prime=prime, points=[a, b], order=1)
                return
    pytest.fail("no ramified point was tried")


def test_loop_of_a_congruent_near_separable_curve():
    data = data_of(NearSeparationProblem(case("congruent-small")))
    assert flaw(data) is None
    assert flaw(data | {"polynomial": terms(KREWERAS)})


def test_false_generators():
    problem = NearSeparationProblem(GESSEL)
    data, generator = data_of(problem), problem.generator()

    def fractions(pair):
        return dict(zip("fg", map(fraction, pair)))

    assert flaw(data, **fractions(generator + 5)) is None
    assert "minimal" in flaw(data, **fractions(generator**2))
    assert "minimal" in flaw(data, **fractions(generator**3 + generator))
    assert "divide" in flaw(data, **fractions((generator[0] + 1, generator[1])))
    assert "divide" in flaw(data, **fractions(problem.one()))
    assert "divide" in flaw(data | {"polynomial": terms(KREWERAS)})
    assert "variable" in flaw(data, **fractions((generator[1], generator[1])))
    assert "not a prime" in flaw(data, prime=1009 * 1013)


def test_large_division_rejects_a_wrong_pair():
    data = data_of(NearSeparationProblem(case("large-difference-20")))
    f = copy.deepcopy(data["proof"]["f"])
    f[0][0][0] += 1000
    assert "divide" in flaw(data, f=f)


def test_a_line_modulo_the_prime_inflates_no_orbit():
    # Modulo 7 this is (x - 1)(y - 1), where every orbit would be the whole line.
    p = (x - 1) * (y - 1) + 7
    problem = NearSeparationProblem(p)
    square = problem.generator() ** 2
    pair = dict(zip("fg", map(fraction, square)))
    assert "one variable" in flaw(data_of(problem), prime=7, **pair)


def test_false_deflation():
    data = data_of(NearSeparationProblem(KREWERAS(x**2, y**3)))
    assert flaw(data) is None
    data["deflation"]["polynomial"] = terms(RANK_ONE)
    assert "P(u(x), v(y))" in flaw(data)


@pytest.mark.parametrize(
    ("kind", "p"),
    [
        ("edges", 1 + x**4 + x**3 * y + y**2),
        ("leading-part", x**2 + 3 * x * y + y**2),
        ("multiplicities", x + y + x**3 * y + x**2 * y**2),
        ("repeated-factor", (x - y) ** 2),
    ],
)
def test_criteria_hold_for_no_near_separable_curve(kind, p):
    data = data_of(NearSeparationProblem(p))
    assert data["kind"] == kind and flaw(data) is None
    others = [x**2 + x * y + y**2, x + y + x**2 * y + x * y**2, KREWERAS, (x - y) * x**2 * y**2]
    for other in others:
        assert flaw(data | {"polynomial": terms(other)})


def test_false_criteria():
    data = data_of(NearSeparationProblem((x - y) ** 2))
    assert "A(x) B(y)" in flaw(data, factor=terms(x**0))
    assert "one variable" in flaw(
        data | {"polynomial": terms((x - y) * (x * y) ** 2)}, factor=terms(x * y)
    )
    data = data_of(NearSeparationProblem(1 + x**4 + x**3 * y + y**2)) | {"polynomial": terms(x - y)}
    assert flaw(data, weights=[[1, 1], [1, 1]]) and flaw(data, weights=[[1, 1], [2, 2]])
    assert flaw(data, weights=[[1, 1], [-1, -1]])


def test_reducible_field_polynomial():
    data = data_of(NearSeparationProblem("x^2 + 3*sqrt(2)*x*y + y^2"))
    assert "reducible" in flaw(data | {"modulus": [-4, 0, 1]})


def test_false_orbits():
    finite = data_of(PoleOrbit(x**2 + 3 * x * y + y**2))
    assert "start" in flaw(finite, start=terms(x - 1))
    assert "closed" in flaw(finite, y=[])
    assert "closed" in flaw(finite | {"polynomial": terms(RANK_ONE)})
    # Infinity has a finite orbit here, so no loop of the infinite orbit of 1 may serve for it.
    infinite = data_of(PoleOrbit(x**2 + 3 * x * y + y**2, start=1))
    assert flaw(infinite) is None
    assert flaw(infinite, start=terms(x**0))
    assert "leaves" in flaw(infinite, start=terms(x**0), chain=[terms(y**0), terms(x - 1)])


def test_verify_against_another_polynomial():
    certificate = NearSeparationProblem(RANK_ONE).certificate()
    assert certificate.verify(3 * (x + 1) * RANK_ONE / y) and certificate.verify(str(RANK_ONE))
    assert not certificate.verify(KREWERAS) and not certificate.verify(sample("dense", 0))
    radical = NearSeparationProblem("x^2 + sqrt(2)*x*y + t*y^3", "x y").certificate()
    assert radical.verify("x^2 + sqrt(2)*x*y + t*y^3")
    assert not radical.verify("x^2 + sqrt(3)*x*y + t*y^3")


def test_verify_respects_the_variables_and_captures_no_name():
    kernel = "x*y - t*(x + y + x^2*y^2 + x*y^2 + x^2*y)"
    certificate = NearSeparationProblem(kernel, "x t").certificate()
    assert certificate.verify(kernel, "x t") and not certificate.verify(kernel, "x y")
    assert not certificate.verify(kernel)
    data = data_of(NearSeparationProblem("x^2 + sqrt(3)*x*y + y^2")) | {"generator": "s"}
    assert Certificate.from_json(data).verify("x^2 + sqrt(3)*x*y + y^2")
    assert not Certificate.from_json(data).verify("x^2 + s*x*y + y^2", "x y")


def degree_bound(p):
    curve, deadline = curve_of(p), Deadline.current()
    proof = deadline.finish(criteria.at_infinity(curve, Random(), deadline))
    return proof and data_of(Certificate(Record((0, 1), Names(("x", "y")), curve.terms, proof)))


def test_false_degree_bounds():
    separable = x**2 + x * y + y**2 - 1
    data = degree_bound((x**2 + x * y + y**2) * (x - y) + x * y + 1)
    assert data["kind"] == "degree-bound" and flaw(data) is None
    assert degree_bound(separable) is None
    data["polynomial"] = terms(separable)
    assert "stays within" in flaw(data)
    assert "does not divide" in flaw(data, binomial=terms(x**2 - y**2))
    assert "not c x^d" in flaw(data, binomial=terms(x**2 + x * y + y**2))
    assert "edge" in flaw(data | {"polynomial": terms(KREWERAS)})


def test_false_ratios():
    data = data_of(PoleOrbit((x - y) * (x**2 - y), start=2))
    data |= {"kind": "unequal-ratios", "deflation": None}
    place = {"prime": 1_000_003, "root": 0, "values": []}
    data["proof"] = {"start": terms(x - 2), "factor": terms(x - y), **place}
    assert flaw(data) is None
    for finite in x, x**0:
        assert "within the bound" in flaw(data, start=terms(finite))
    assert "does not divide" in flaw(data, factor=terms(x + y))
    assert "equal" in flaw(data, factor=data["polynomial"])


def test_a_step_runs_only_on_a_true_factor():
    data = data_of(PoleOrbit((x - y) * (x + y) * (x + y - 1), start="1/3"))
    assert data["claim"] == "infinite orbit" and flaw(data) is None
    count = len(data["proof"]["factors"])
    assert "divide" in flaw(data, factors=[terms(x + y - 2)] * count)
    assert "name one" in flaw(data, along=[count] * len(data["proof"]["along"]))


@pytest.mark.sweep
def test_false_multipliers():
    """No closed rectangle on a near-separable curve passes; on other curves, some do."""
    data = data_of(NearSeparationProblem(RANK_ONE)) | {"kind": "multiplier"}
    data["proof"] = {"prime": 7, "root": 0, "values": [], "points": []}

    def flaws(p):
        rows = residues(curve_of(p).terms, Place(7, 0, ()), 49)
        fibres = [[value(row, b) % 49 for row in rows] for b in range(49)]
        points = {(a, b) for a in range(49) for b in range(49) if not value(fibres[b], a) % 49}
        pairs = itertools.combinations(sorted(points), 2)
        paths = [
            [a, b, c, d]
            for (a, b), (c, d) in pairs
            if (a - c) * (b - d) % 7 and {(a, d), (c, b)} <= points
        ]
        return {flaw(data | {"polynomial": terms(p)}, points=path) for path in paths[::7][:8]}

    found = set().union(*(flaws(planted(random.Random(seed), 4)[0]) for seed in range(30)))
    assert None not in found and "the slope of the loop is 1" in found
    found = set().union(*(flaws(dense(random.Random(seed), 4, 4)) for seed in range(115, 126)))
    assert {None, "the multiplier may be a root of unity"} <= found
    assert "not on the curve" in flaw(data, points=[1, 2, 3, 4])
    assert not any(rectangles.search([model.weights() for model in finite_models()]))


def test_false_jacobians():
    data = data_of(NearSeparationProblem("a*d + b*e + c", "a b c | d e"))
    assert data["kind"] == "jacobian" and flaw(data) is None
    separable = data_of(
        NearSeparationProblem("(a + b)^2*d + (a + b)*c*d^2*e + c^2*e^3", "a b c | d e")
    )
    assert "rank" in flaw(data | {"polynomial": separable["polynomial"]})
    assert "rank" in flaw(data, others=data["proof"]["others"][:1] * 3)


def test_false_deflation_of_several_variables():
    sides = "a b | c d"
    data = data_of(NearSeparationProblem("a^2*b^2 + a*b*(c + d) + (c + d)^2", sides))
    other = data_of(NearSeparationProblem("(b - d)*(a^2*b^2 + a*b*(c + d) + (c + d)^2)", sides))
    assert flaw(data) is None
    assert "numerator" in flaw(data | {"polynomial": other["polynomial"]})
    swapped = data["deflation"] | {"u": data["deflation"]["v"]}
    assert "wrong variable" in flaw(data | {"deflation": swapped})
    assert "not plane" in flaw(data | {"deflation": None})


def test_reducible_polynomial_of_an_algebraic_function():
    data = data_of(NearSeparationProblem("x^2 + 3*sqrt(t)*x*y + y^2"))
    assert flaw(data) is None and "reducible" in flaw(data | {"modulus": [[[-1, 2]], 0, 1]})
