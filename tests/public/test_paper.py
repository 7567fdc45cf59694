"""The worked examples of Buchacher's paper."""

import itertools

import pytest

from sage_nearsep import (
    InvariantSet,
    NearSeparationProblem,
    PoleOrbit,
    is_near_separated,
    near_separate,
)
from sage_nearsep._runtime.sage import Infinity as oo
from support import GESSEL, KREWERAS, x, y

# The paper's diagrams: the poles of the rows and of the columns, and the dots of each row.
DIAGRAM = [0, 0, oo, oo], [-1, -1, 0, oo], [{0, 3}, {1, 3}, {0, 2}, {1, 2}]
SQUARED = (
    [0] * 4 + [oo] * 4,
    [-1] * 4 + [0] * 2 + [oo] * 2,
    [{0, 6}, {1, 7}, {2, 6}, {3, 7}, {0, 4}, {1, 5}, {2, 4}, {3, 5}],
)


def test_running_example():
    problem = NearSeparationProblem(KREWERAS)
    f, g = (1 - x - x**3) / x**2, (1 - y - y**3) / y**2
    assert not is_near_separated(KREWERAS)
    assert tuple(problem.generator("poles")) == (-f, -g)
    assert problem.cofactor() == -(x - y) / (x**2 * y**2)
    assert problem.minimal_multiple() == -(x - y) * KREWERAS
    assert (x - y) * KREWERAS == (1 - x - x**3) * y**2 - x**2 * (1 - y - y**3)
    assert problem((f, g)).in_generator().numerator().list() == [0, -1]


def test_orbit_leading_parts_and_multiplicities():
    orbit = PoleOrbit(KREWERAS)
    assert {tuple(point): point.leading_parts() for point in orbit} == {
        (oo, 0): {(2, -1): -x - x**2 * y**2},
        (0, 0): {(-1, -1): -x - y},
        (0, oo): {(-1, 2): -y - x**2 * y**2},
    }
    assert orbit.multiplicities() == ({oo: 1, 0: 2}, {oo: 1, 0: 2})


@pytest.mark.parametrize(
    ("part", "pair"),
    [(-x - x**2 * y**2, (x, -(y**-2))), (-x - y, (x, -y)), (-y - x**2 * y**2, (x**2, -1 / y))],
)
def test_fields_of_the_leading_parts(part, pair):
    assert is_near_separated(part, witness=True) == (True, pair)


def test_homogeneous_example():
    p = x**2 * y**2 + x * y + 1
    assert NearSeparationProblem(p).minimal_multiple() == (x * y - 1) * p == x**3 * y**3 - 1


@pytest.mark.parametrize("extra", [0, x**2])
def test_two_edges_of_one_sign(extra):
    certificate = NearSeparationProblem(1 + x**4 + x**3 * y + y**2 + extra).certificate()
    assert certificate.claim() == "not near-separable"
    assert "same signs" in " ".join(str(certificate).split())


def test_orbit_ends_without_a_generator():
    p = x**2 + 3 * x * y + y**2
    assert PoleOrbit(p).list() == [(oo, oo)]
    assert near_separate(p, algorithm="poles") is None


@pytest.mark.parametrize("p", [KREWERAS**2, (x - y) ** 3, (x - y) ** 2 * (x + y)])
def test_powers_have_no_multiples(p):
    problem = NearSeparationProblem(p)
    assert tuple(problem.generator()) == (1, 1)
    assert "The square of" in " ".join(str(problem.certificate()).split())


def test_gessel_leading_parts():
    parts = {tuple(point): point.leading_parts() for point in PoleOrbit(GESSEL)}
    assert parts == {
        (oo, 0): {(1, -2): -(x**2) * y - 1},
        (0, oo): {(-1, 2): -(x**2) * y**2 - y},
        (oo, -1): {(1, -1): x**2 * y - x},
        (0, -1): {(-1, -1): -x - y},
    }


def matches(found, diagram):
    """Whether some order of the columns, within their poles, gives the diagram's rows."""
    (row_poles, column_poles), table = found.poles(), found.matrix()
    wanted = sorted((str(pole), sorted(row)) for pole, row in zip(diagram[0], diagram[2]))
    return any(
        [column_poles[j] for j in order] == diagram[1]
        and wanted
        == sorted(
            (str(pole), [k for k, j in enumerate(order) if row[j]])
            for pole, row in zip(row_poles, table)
        )
        for order in itertools.permutations(range(len(column_poles)))
    )


def test_diagram_of_the_gessel_polynomial():
    f = (1 - x) ** 2 * (1 + x + x**2) / x**2
    g = -((1 + y + y**2) ** 2) / (y * (1 + y) ** 2)
    for found in InvariantSet(GESSEL), InvariantSet(GESSEL, (f, g)):
        assert matches(found, DIAGRAM)
        assert not matches(found, (*DIAGRAM[:2], [{0, 1}, {2, 3}, {0, 2}, {1, 3}]))
        assert set(found.components()) == {(0, -1), (0, oo), (oo, -1), (oo, 0)}
    complement = (f - g).numerator() // GESSEL
    total = InvariantSet(GESSEL, (f, g)).matrix() + InvariantSet(complement, (f, g)).matrix()
    assert total.list() == [1] * 16


def test_diagram_of_the_squares():
    problem = NearSeparationProblem(GESSEL)
    found = problem.invariant_set(problem.generator() ** 2)
    assert matches(found, SQUARED)
    closure = found.separated_closure()
    assert not found.is_separated() and closure.is_separated()
    assert sorted(map(sum, set(map(tuple, closure.matrix())))) == [4, 4]
    assert (
        closure.matrix()
        == InvariantSet(problem.minimal_multiple(), problem.generator() ** 2).matrix()
    )
