"""Input as users bring it, and bad input."""

import pytest
import sage_names as sage

from sage_nearsep import NearSeparationProblem, near_separate
from sage_nearsep._runtime.sage import AA, GF, QQ, ZZ, NumberField, QQbar
from support import KREWERAS, R, x, y, z

Kt = QQ["t"].fraction_field()
X, Y, T = sage.SR.var("x, y, t")


def weighted(ring, c):
    u, v = ring.gens()[-2:]
    return c * u * v - 2 * u - 3 * v - u**2 * v**2


def nested(inner):
    v = inner["y"].gen()
    return KREWERAS.polynomial(y).change_ring(inner)(v)


def laurent(base):
    u, v = sage.LaurentPolynomialRing(base, "u, v").gens()
    return 1 - base.gen() * (u * v + ~u + ~v)


RELATIVE = NumberField([z**2 - 2, 3 * z**2 + 1], "a, b")
MIXED = sage.QuadraticField(-1, "i")["s, t"].fraction_field()
FORMS = {
    "ZZ": lambda: weighted(ZZ["a, b"], 5),
    "non-integral field": lambda: weighted(
        (K := NumberField(2 * z**3 - 3 * z + 5, "c"))["x, y"], K.gen()
    ),
    "relative": lambda: weighted(RELATIVE["x, y"], sum(RELATIVE.gens())),
    "cyclotomic": lambda: weighted((K := sage.CyclotomicField(7))["x, y"], K.gen()),
    "AA": lambda: weighted(AA["x, y"], AA(2).sqrt()),
    "QQbar": lambda: weighted(QQbar["x, y"], QQbar(-3).sqrt() + QQbar(2).sqrt()),
    "rational in QQbar": lambda: weighted(QQbar["x, y"], 1),
    "parameter": lambda: weighted(Kt["x, y"], 1 / (Kt.gen() + 1)),
    "polynomial parameter": lambda: weighted(QQ["t"]["x, y"], QQ["t"].gen()),
    "parameters over a field": lambda: weighted(
        MIXED["x, y"], sum(MIXED.gens()) + MIXED.base_ring().gen()
    ),
    "nested": lambda: nested(QQ["x"]),
    "nested fractions": lambda: nested(QQ["x"].fraction_field()),
    "Laurent": lambda: laurent(QQ),
    "Laurent with t": lambda: laurent(Kt),
    "rational function": lambda: KREWERAS * (x - 1) * y / (x + y + 5),
}


@pytest.mark.parametrize("form", FORMS)
def test_answers_combine_with_the_input(form):
    p = FORMS[form]()
    problem = NearSeparationProblem(p)
    f, g = problem.generator()
    assert f.parent() is g.parent() is p.parent().fraction_field()
    assert f != g and problem.cofactor() * p == f - g
    assert problem.generator("poles") == problem.generator()
    assert problem.certificate().verify(p)
    assert sage.loads(sage.dumps(problem)) is problem


def test_symbolic_input():
    p = X**2 + sage.sqrt(2) * X * Y + Y**2 - sage.I
    problem = NearSeparationProblem(p + sage.I == sage.I)
    f, g = problem.generator()
    assert f.parent() is sage.SR and (f - X**4 + 2 * sage.I * X**2).is_trivial_zero()
    assert bool(problem.cofactor() * p == f - g)
    f, g = near_separate(X * Y - T * (X + Y + X**2 * Y**2), (X, Y))
    assert bool(f == X + 1 / (T * X) - 1 / X**2)


def test_polynomial_over_the_symbolic_ring():
    f, g = near_separate(sage.SR["x, y"]({(2, 0): sage.sqrt(2), (0, 1): 1}))
    assert (f - X**2).is_trivial_zero() and (sage.sqrt(2) * g + Y).is_trivial_zero()


def test_variables_choose_and_order():
    t, u, v = ZZ["t, u, v"].gens()
    assert near_separate(u**2 - t * v, (u, v)) == (u**2, t * v)
    assert near_separate(u**2 - t * v, "v, u") == (v, u**2 / t)
    assert near_separate(u**2 - v) == (u**2, v)


def test_equal_polynomials_in_two_rings_are_two_problems():
    over_zz = NearSeparationProblem(KREWERAS.change_ring(ZZ))
    assert over_zz is not NearSeparationProblem(KREWERAS)
    root = QQbar(2).sqrt()
    plus, minus = (NearSeparationProblem(weighted(QQbar["x, y"], c)) for c in (root, -root))
    assert plus.generator()[0] != minus.generator()[0]


@pytest.mark.parametrize(
    "text",
    [
        "x*y - x - y - x^2*y^2",
        "x y - x - y - x^2 y^2",
        "p := x*y-x-y-x**2*y**2;",
        "x y == x + y + (x y)^2",
        "x\u00a0y \u2212 x \u2212 y \u2212 x\u00b2y\u00b2",
        "x\u00d7y \u2013 x - y - x\u00b7x\u22c5y^2",
        "1 = 1/y + x^-1 + x*y",
        "x(y - 1) - y(1 + x^2 y)",
        "2x*y/Sqrt[4] - x - y + I^2 x^2 y^(4/2)",
        "(x^2*y^2 - (x + y + x^2*y^2)^2)/(x*y + x + y + x^2*y^2)",
        "x*y - x - y \\\n - x^2*y^2",
        "(" * 150 + "x*y - x - y - x^2*y^2" + ")" * 150,
    ],
)
def test_spellings(text):
    assert near_separate(text) == near_separate(KREWERAS)


def test_precedence_and_radicals():
    assert near_separate("-x^2^2 + 1/2 y") == (x**4, y / 2)
    assert near_separate("x - 2/3/4*y") == (x, y / 6)
    g = near_separate("x - (Sqrt[8] - sqrt(2) + 2^(1/3)) y")[1]
    assert QQbar(g.numerator().lc()) == QQbar(2).sqrt() + QQbar(2) ** QQ((1, 3))
    assert str(near_separate("\u03b1^2 - lambda")[1]) == "\u03b1^2"


@pytest.mark.parametrize(
    ("p", "cause"),
    [
        (R.zero(), "zero"),
        ("x - x", "zero"),
        (R(3), "constant"),
        (7, "constant"),
        (x**2 + 1, "one variable"),
        ((x - 1) * (y - 2), "factors in one variable"),
        ("x + y + z", "ambiguous.*variables="),
        (0.5 * x + y, "floating-point"),
        ("0.5*x + y", "floating-point"),
        ("1e5*x + y", "floating-point"),
        (0.5 * X + Y, "floating-point"),
        (KREWERAS.change_ring(GF(7)), "characteristic"),
        ("sin(x) + y", "sin"),
        ("Sin[x] + y", "Sin"),
        ("f(x) - y", "function f"),
        (sage.sin(X) + Y, "sin"),
        (sage.pi * X + Y, "not an algebraic number"),
        ("Pi x + y", "not an algebraic number"),
        ("sqrt(x) + y", "under a root"),
        ("x^y", "exponent"),
        (X < Y, "inequality"),
        (x == y, "difference"),
        (None, "NoneType"),
        ("", "empty"),
        ("x +", "syntax"),
        ("(x + y", "syntax"),
        ("x == y == 1", "syntax"),
        ("2 3 x + y", "syntax"),
        ("__import__('os').getcwd()", "syntax"),
        ("x/(y - y)", "divides by zero"),
        ("x^(10^10) - y", "degree"),
        (X ** (10**10) - Y, "degree"),
        (x**1001 - y, "degree"),
        ("(x + y + 1)^100000", "exponent"),
        ("(x + y + 1)^999", "terms"),
        ("(x + y + 1)^400", "work"),
        ("9^9^9^9 x + y", "bits"),
        ("2^(1/1000) x + y", "index"),
        pytest.param("(" * 5000 + "x + y" + ")" * 5000, "nesting", id="nesting"),
        pytest.param("x + " * 2_000_000 + "y", "characters", id="length"),
    ],
)
def test_bad_input(p, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        NearSeparationProblem(p)


@pytest.mark.parametrize(
    "options",
    [
        {"variables": "x"},
        {"variables": (x, x)},
        {"variables": (x + y, y)},
        {"algorithm": "fibers!"},
        {"timeout": -1},
        {"timeout": float("nan")},
        {"timeout": "3"},
    ],
)
def test_bad_options(options):
    with pytest.raises((TypeError, ValueError), match=next(iter(options))):
        near_separate(KREWERAS, **options)
