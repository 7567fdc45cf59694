"""No search refutes a near-separable curve, and no false certificate verifies."""

import ast
import copy
import itertools
import json
import random

import pytest

from sage_nearsep import Certificate, NearSeparationProblem, PoleOrbit
from sage_nearsep._algebra.primes import Random
from sage_nearsep._check import hensel
from sage_nearsep._check.places import Place
from sage_nearsep._check.record import Names, Record
from sage_nearsep._input.reading import read_curve
from sage_nearsep._runtime.deadline import Deadline
from sage_nearsep._runtime.sage import GF, PolynomialRing
from sage_nearsep._search import graphs, loops
from support import GESSEL, KREWERAS, RANK_ONE, ROOT, case, planted, sample, substitute, x, y, z


def curve_of(p):
    return read_curve(p, None, Deadline()).curve


def try_loops(curve, trial, sources=None):
    deadline = Deadline()
    return deadline.finish(loops.attempt(curve, trial, Random(), deadline, sources))


def terms(p):
    return [[int(c), int(i), int(j), 0] for (i, j), c in p.dict().items()]


def data_of(thing):
    return json.loads(thing.certificate().to_json())


def flaw(data, **proof):
    changed = copy.deepcopy(data)
    changed["proof"].update(proof)
    return Certificate.from_json(changed)._flaw(None, None, Deadline())


def test_loops_refute_no_near_separable_curve(monkeypatch):
    walked = []
    moves = hensel.Loop.moves
    monkeypatch.setattr(
        hensel.Loop, "moves", lambda self, *a: walked.append(self) or moves(self, *a)
    )
    attempts = [loops.Trial(prime, 1, 5, 200, prime < 12) for prime in (5, 7, 11, 13, 19, 31)]
    for seed in range(400):
        curve = curve_of(planted(random.Random(seed))[0])
        starts = [loops.Source(0, {(0, 0, 0): 1}), loops.Source(1, {(0, 1, 0): 1, (0, 0, 0): -2})]
        for trial in attempts + [loops.Trial(5, 2, 4, 40, False)] * (seed < 20):
            assert try_loops(curve, trial) is None, seed
            assert try_loops(curve, trial, starts) is None, seed
    assert len(walked) > 4000
    assert sum(loop.order > 1 for loop in walked) > 50
    assert sum(any(step[-1] for step in loop._steps) for loop in walked) > 100  # with turns


def test_loops_over_an_extension_field():
    curve = curve_of(RANK_ONE)
    found = (try_loops(curve, loops.Trial(prime, 2, 4, 400, True)) for prime in (5, 7, 11))
    proof = next(filter(None, found))[1]
    certificate = Certificate(Record(curve.field, Names(("x", "y")), curve.terms, "loop", proof))
    data = json.loads(certificate.to_json())
    assert len(data["proof"]["extension"]) == 3 and flaw(data) is None
    assert "w" in str(certificate)
    assert "not a field" in flaw(data, extension=[0, 0, 1])


def test_more_digits_are_tried():
    primorial = 1
    for prime in [2, 3, 5, *loops._small_primes()]:
        primorial *= prime
    proof = data_of(NearSeparationProblem(KREWERAS + primorial**5 * x**2))["proof"]
    assert proof["precision"] > 5


def test_cycles_that_avoid_singular_points_need_an_extension():
    # These reflections generate x -> x + 1, which meets the crossings modulo every prime.
    p = substitute((x - y) * (x + y) * (x + y - 1), (z + 2, z + 5), (2 * z, z + 3))
    assert data_of(NearSeparationProblem(p))["proof"]["extension"]


def test_joined_loops_are_loops():
    curve, prime = curve_of(sample("dense", 3, 4) * (x - y)), 101
    rows = hensel.embed(curve.field, curve.terms, Place(prime, 0, ()), 3)
    graph = graphs.over_prime_field([[c % prime for c in row] for row in rows], prime, False)
    cycles = max((graph.closed_paths(v, {})[0] for v in graph.edges if v % 2 == 0), key=len)
    joined, ring = loops._products(cycles), hensel.Unramified(prime, 3, ())
    assert joined
    for path in map(graphs.tighten, joined):
        assert (prime - 1) % hensel.Loop(rows, ring, [v // 2 for v in path], False).order == 0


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
        return {k: [terms(h.numerator()), terms(h.denominator())] for k, h in zip("fg", pair)}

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
    pair = {k: [terms(h.numerator()), terms(h.denominator())] for k, h in zip("fg", square)}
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
    data = data_of(NearSeparationProblem((x - y) ** 2)) | {
        "polynomial": terms((x - y) * (x * y) ** 2)
    }
    assert "A(x) B(y)" in flaw(data, factor=terms(x * y))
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


def test_checking_imports_no_search():
    allowed = {"_limits", "_clock", "_curve.field", "_sage", "hensel", "homogeneous", "record"}
    for name in ("verify", "hensel", "homogeneous", "record"):
        tree = ast.parse((ROOT / "sage_nearsep" / "_proofs" / f"{name}.py").read_text())
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and node.level:
                assert (node.module or node.names[0].name) in allowed
