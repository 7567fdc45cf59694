"""Coefficients and coordinates that are algebraic functions of the parameters."""

import pickle

import pytest
import sage_names as sage

from sage_nearsep import (
    Certificate,
    InvariantSet,
    NearSeparationProblem,
    PoleOrbit,
    intersect_fields,
    near_separate,
    separated_polynomials,
)
from sage_nearsep._runtime.sage import QQ, Infinity, PolynomialRing, QQbar
from sage_nearsep.walks import WalkModel
from support import degree

PONCELET = "(sqrt(R^2-2*R*r)*(1-x*y)-R*(1+x*y))^2-r^2*(1+x^2)*(1+y^2)"


@pytest.mark.parametrize("algorithm", ["fibres", "poles"])
@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("x^2 + sqrt(2*s^3+2)*x*y + (s^3+1)*y^2", 4),
        (PONCELET, 3),
        (PONCELET.replace("2*R*r", "3*R*r"), None),
        ("x^2 + sqrt(s)*sqrt(t)*x*y + s*t*y^2", 3),
        ("x^2 + sqrt(3*t)*x*y + sqrt(t)^2*y^2", 6),
        ("x^2 + t^(1/4)*x*y + sqrt(t)*y^2", 3),
        ("x^2 + sqrt(1 + sqrt(t))*x*y + (1 + sqrt(t))*y^2", 3),
        ("x^2 + (sqrt(4*t) - sqrt(t))*x*y + t*y^2", 3),
        ("(x^2 - t*y^2)*(x + sqrt(t)*y)", None),
        ("(x - sqrt(t))*(x^2 - t*y^2)/(x + sqrt(t)*y)", 1),
    ],
)
def test_radicals(text, size, algorithm):
    problem = NearSeparationProblem(text)
    problem._verdicts.clear()
    assert problem.is_near_separable(algorithm=algorithm) == bool(size)
    certificate = Certificate.from_json(problem.certificate().to_json())
    assert certificate.verify(text) and not certificate.verify(text + " + 1")
    if size:
        assert degree_in_x(problem.generator()[0]) == size and tuple(problem.generator()) in problem


def degree_in_x(f):
    return max(q.degree(sage.SR.var("x")) for q in f.numerator_denominator(normalize=False))


@pytest.mark.parametrize(
    "radicals", ["sqrt(t^2)", "sqrt(s*t) + sqrt(s)*sqrt(t)", "sqrt(t) + sqrt(t^3)"]
)
def test_related_radicals_are_refused(radicals):
    with pytest.raises(ValueError, match="related"):
        near_separate(f"x^2 + ({radicals})*x*y + y^2")


def test_symbolic_expression():
    u, v, s = sage.SR.var("x, y, s")
    f, g = near_separate(u**2 + (2 * s).sqrt() * u * v + s * v**2)
    assert (f - u**4).is_trivial_zero() and (g + s**2 * v**4).expand().is_trivial_zero()


def function_fields():
    line = PolynomialRing(sage.FunctionField(QQ, "s"), "Z")
    s = line.base_ring().gen()
    first = line.base_ring().extension(line([-2 * s, 0, 1]), "w")
    yield first, first.gen(), first(s)
    second = first.extension(PolynomialRing(first, "Z")([-2 * first.gen() - 2, 0, 1]), "v")
    yield second, second.gen(), second(first.gen() + 1)


@pytest.mark.parametrize(("field", "root", "half"), list(function_fields()))
def test_function_fields(field, root, half):
    u, v = PolynomialRing(field, "x, y").gens()
    p = u**2 + root * u * v + half * v**2
    f, g = near_separate(p)
    assert f.parent().base_ring() is field
    assert (f.numerator(), g.numerator()) == (u**4, -(half**2) * v**4)
    assert NearSeparationProblem(p).certificate().verify(p) and degree(f) == 4
    assert separated_polynomials(p) == [(u**4, -(half**2) * v**4)]


def test_other_questions():
    assert str(intersect_fields("z^2", "z + sqrt(t)/z", "z")).count("z^4") == 1
    assert len(separated_polynomials(["x - sqrt(t)*y", "x^2 - t"])) == 5
    assert PoleOrbit("x*y - sqrt(t)*(x + y + x^2*y^2)", start="sqrt(t) + 1").cardinality() == 6
    assert WalkModel({"E": "sqrt(w)", "W": "sqrt(w)", "NE": "w", "SW": 1}).orbit_size() == 8


@pytest.mark.parametrize("name", ["king", "gessel", "kreweras"])
def test_points_of_a_kernel(name):
    kernel = WalkModel(name).kernel()
    orbit = PoleOrbit(kernel, start=2)
    assert len(set(orbit)) == WalkModel(name).orbit_size()
    for point in orbit:
        assert kernel(*point) == 0 and tuple(point) in orbit
        assert pickle.loads(pickle.dumps(point)) == point
        (part,) = point.leading_parts().values()
        slopes = [q(*point) for q in kernel.gradient()]
        u, v = part.parent().gens()
        assert part.monomial_coefficient(u) * slopes[1] == part.monomial_coefficient(v) * slopes[0]
    assert all(len(point.leading_parts()) == 1 for point in PoleOrbit(kernel))


def test_membership_of_irrational_points():
    orbit = PoleOrbit(WalkModel("king").kernel())
    assert (Infinity, QQbar.zeta(3)) in orbit and (Infinity, QQbar.zeta(4)) not in orbit
    orbit = PoleOrbit("x*(y^2 + t) - 1", variables="x, y")
    assert (Infinity, "sqrt(-t)") in orbit and (Infinity, "sqrt(t)") not in orbit


def test_conjugacy_classes_are_split():
    # The fibre over 1 has the roots of x^2 + x + 1 and of y^2 + t y + t^2, in two classes.
    orbit = PoleOrbit("t^3*x^3 - y^3", start=1, variables="x y")
    assert sorted(map(len, orbit.conjugacy_classes())) == [1, 2, 2, 2, 2]


@pytest.mark.parametrize("name", ["king", "gessel"])
def test_puiseux_roots_of_a_kernel(name):
    model = WalkModel(name)
    found = InvariantSet(model.kernel())
    alphas, betas = found.puiseux_roots(2)
    ring = alphas[0].parent()
    terms = [(ring(ring.base_ring()(c)), i, j) for (i, j), c in model.kernel().dict().items()]
    for (i, j), entry in found.matrix().dict().items():
        assert entry and not sum(c * alphas[i] ** m * betas[j] ** n for c, m, n in terms).list()


def test_picture_with_values():
    orbit = PoleOrbit("x*y - sqrt(t)*(x + y + x^2*y^2)", start="t")
    assert orbit.plot(t="1/16") and orbit.plot(t=0.25)
    with pytest.raises(ValueError, match="values for t"):
        orbit.plot()
    with pytest.raises(TypeError, match="no parameter s"):
        orbit.plot(s=1, t=1)
