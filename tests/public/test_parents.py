"""The two parents and their elements."""

import itertools

import pytest
import sage_names as sage

from sage_nearsep import NearSeparationProblem, PoleOrbit, UndecidedError, decouple, near_separate
from sage_nearsep._runtime.sage import QQ, Infinity, NumberField, PolynomialRing, QQbar
from support import KREWERAS, RANK_ONE, case, x, y, z


@pytest.mark.parametrize(
    "p", [KREWERAS, RANK_ONE, case("kernel-kreweras"), case("chebyshev-7"), sage.SR(x**2 - y)]
)
@pytest.mark.sweep
def test_suites_pickles_and_printing(p):
    for parent in NearSeparationProblem(p), PoleOrbit(p):
        sage.TestSuite(parent).run(raise_on_failure=True)
        element = parent.an_element()
        assert sage.loads(sage.dumps(element)) == element
        assert "x" in repr(parent) and r"\left(" in sage.latex(parent)
        assert sage.latex(element).startswith(r"\left(")


def test_field_arithmetic():
    problem = NearSeparationProblem(KREWERAS)
    a = problem.generator()
    f, g = a
    b = (a**2 + 3) / (a - QQ((1, 2)))
    assert tuple(b) == tuple((h**2 + 3) / (h - QQ((1, 2))) for h in (f, g))
    assert b.in_generator()(f) == b[0] and problem(7).in_generator() == 7
    assert b / b == 1 and hash(b / b) == hash(1) and len({a, a + 0, b}) == 2
    assert (f, g) in problem and 3 in problem and a == (f, g)
    for outsider in (f, g + 1), (g, f), (x, y), x, "sin(x)", (f, g, g), 0.5:
        assert outsider not in problem
    with pytest.raises(ZeroDivisionError):
        a / problem.zero()


def test_membership_respects_repeated_factors():
    assert (x, y) not in NearSeparationProblem((x - y) ** 2)


@pytest.mark.parametrize("name", ["algebraic-poles", "torsion-7", "symmetric-8"])
def test_points_are_exactly_the_pairs_of_poles_on_the_curve(name):
    p, balls = case(name), sage.ComplexBallField(300)
    orbit = PoleOrbit(p)
    points = [tuple(point) for point in orbit if Infinity not in tuple(point)]
    pairs = itertools.product(orbit.x_poles(), orbit.y_poles())
    near = [
        (a, b)
        for a, b in pairs
        if a is not Infinity
        and b is not Infinity
        and p.change_ring(balls)(balls(a), balls(b)).contains_zero()
    ]
    assert points and sorted(map(str, points)) == sorted(map(str, near))
    assert sum(map(len, orbit.conjugacy_classes())) == orbit.cardinality() == len(orbit.list())


def test_infinite_orbit_is_lazy():
    orbit = PoleOrbit(RANK_ONE)
    points = list(itertools.islice(orbit, 10))
    assert len(set(points)) == 10
    assert all(RANK_ONE(a, b) == 0 for a, b in points if a is not Infinity)
    assert tuple(points[7]) in orbit and (5, 5) not in orbit
    with pytest.raises(ValueError, match="infinite"):
        orbit.x_poles()
    with pytest.raises(ValueError, match="trivial"):
        orbit.multiplicities()
    with pytest.raises(UndecidedError):
        (0, Infinity) in PoleOrbit(RANK_ONE, start=3)  # noqa: B015


def test_other_starts():
    root = QQbar(2).sqrt()
    orbit = PoleOrbit(x**2 + x * y + y**2, start=root)
    assert orbit.cardinality() == 6 and root in orbit.x_poles() and -root not in orbit.x_poles()
    assert orbit.multiplicities()[0][root] == 1
    assert PoleOrbit(KREWERAS, start=(0, 0)).multiplicities()[0][QQbar(0)] == 2
    assert PoleOrbit(KREWERAS**2).cardinality() == 3
    with pytest.raises(ValueError, match="not a point of the curve"):
        PoleOrbit(KREWERAS, start=(1, 1))
    with pytest.raises(ValueError, match="not a constant"):
        PoleOrbit(KREWERAS, start=y)


def test_leading_part_at_an_irrational_point():
    p = x**2 + x * y + y**2 - 3
    for point in PoleOrbit(p, start=0):
        ((weight, part),) = point.leading_parts().items()
        u, v = part.parent().gens()
        assert weight in [(-1, -1), (-1, -2), (-2, -1)]
        shifted = p.change_ring(QQbar)(u + point[0], v + point[1])
        assert all(shifted.monomial_coefficient(m) == c for c, m in part)


def test_poles_with_parameters():
    orbit = PoleOrbit(case("kernel-weighted"))
    assert orbit.cardinality() == len(set(orbit)) == 6
    assert sorted(orbit.multiplicities()[0].values()) == [1, 1, 2, 2]
    assert "x^2 + 1" in {str(point.minimal_polynomials()[0]) for point in orbit}
    assert (5, Infinity) not in orbit and tuple(orbit.list()[-1]) in orbit
    assert (QQbar.gen(), Infinity) in orbit and (QQbar.zeta(3), Infinity) not in orbit
    assert all(len(point.leading_parts()) == 1 for point in orbit)


def test_explanations():
    assert "has multiplicity 2 at x = 0" in NearSeparationProblem(KREWERAS).explain()
    assert "Hensel" in NearSeparationProblem(RANK_ONE).explain()
    assert "f has multiplicity" in NearSeparationProblem(case("large-difference-20")).explain()


def test_rational_input_over_a_number_field():
    u, v = PolynomialRing(NumberField(z**2 + 3, "r"), "x, y").gens()
    curve = (u**2 + u + 1) * (v**2 + v + 1) - 5 * u * v  # its poles split over the field
    assert near_separate(curve, algorithm="poles", timeout=20) == near_separate(curve)
    assert decouple(u * v, curve + u * v * (u + v)) is None


def test_answers_over_qqbar_print_their_digits():
    u, v = PolynomialRing(QQbar, "x, y").gens()
    a, b, c = QQbar(2).sqrt(), QQbar(3) ** QQ((1, 3)), QQbar(1009).sqrt() / 10**30
    curve = u * v - a * u - b * v - c * u**2 * v**2
    assert "0.?" not in str(near_separate(curve))
