"""Catalytic and algebraic equations: against the counts, and with false certificates."""

import copy
import pickle
import random

import pytest
from flint import nmod_poly

from sage_nearsep import Certificate, UndecidedError
from sage_nearsep._algebra import guessing
from sage_nearsep._runtime.sage import QQ, PolynomialRing
from sage_nearsep._search.walks.algebraic import guessing as solution
from sage_nearsep._search.walks.algebraic import pairs
from sage_nearsep.walks import WalkModel
from support import data_of, failure

LARGE = [(-1, -1), (1, -1), (0, 1), (2, 1)]
KAUERS_YATCHAK = {"W": 1, "SW": 1, "NE": 1, "E": 2, "SE": 1, "S": 3}
ORDER_TEN = {"NW": 1, "N": 2, "NE": 1, "W": 1, "E": 2, "S": 1, "SE": 1}


def residual(model, polynomial, order, start, end=None):
    """Substitute the series with Sage alone."""
    series = model.series(order, start)
    ring = series.parent()
    x, _ = ring.base_ring().gens()

    def at(i, j):
        return ring([q[i, j] for q in series.padded_list()], order)

    values = {
        "x": ring(x),
        "t": ring.gen(),
        "Q": at(*end) if end else series.map_coefficients(lambda q: q(x, 0)),
    }
    names = polynomial.parent().variable_names()
    return polynomial(
        [
            values.get(name) if name in values else at(*map(int, name.split("_")[1:]))
            for name in names
        ]
    )


@pytest.mark.parametrize(
    "steps, start, degree",
    [
        ("kreweras", (0, 0), 2),
        ("kreweras", (2, 2), 2),
        ("reverse-kreweras", (1, 1), 2),
        ("double-kreweras", (0, 0), 2),
        ("gessel", (0, 0), 3),
        ("gessel", (3, 1), 3),
        (LARGE, (0, 0), 3),
        ([*LARGE, (1, 0)], (1, 1), 3),
        ([(-1, -1), (-1, 0), (2, 0), (2, 1)], (2, 0), 5),
        ([(-1, 0), (0, -1), (0, 1), (1, 2)], (0, 1), 3),
        ([(-2, 0), (0, -3), (2, 3), (0, 0)], (1, 0), 2),
        (KAUERS_YATCHAK, (0, 0), 2),
        (ORDER_TEN, (0, 0), 2),
        ({"W": "a", "S": "b", "NE": "c"}, (0, 0), 2),
        ({"W": "a", "E": "b", "SW": "a/c", "NE": "b*c"}, (1, 0), 3),
        ({"E": "sqrt(2)", "N": QQ(1) / 3, "SW": -1}, (0, 0), 2),
    ],
    ids=str,
)
def test_catalytic_equations(steps, start, degree):
    model = WalkModel(steps)
    equation = model.catalytic_equation(start)
    polynomial = equation.polynomial()
    assert polynomial.degrees()[2] == degree and equation.holds(14)
    assert all(polynomial.degrees()) and residual(model, polynomial, 12, start).valuation() >= 12
    certificate = Certificate.from_json(equation.certificate().to_json())
    assert certificate.verify(model, start=start) and not certificate.verify(WalkModel("tandem"))
    assert "Q(x, 0)" in repr(equation) and "Lemma 30" in repr(certificate)


@pytest.mark.parametrize(
    "steps, start, end, degree",
    [
        ("kreweras", (0, 0), (0, 0), 3),
        ("reverse-kreweras", (0, 0), (0, 0), 3),
        ("double-kreweras", (0, 0), (0, 0), 4),
        ("gessel", (0, 0), (0, 0), 8),
        ("kreweras", (1, 1), (2, 3), 3),
        ("reverse-kreweras", (1, 1), (1, 2), 3),
        ("gessel", (1, 0), (2, 1), 8),
        ({"W": 3, "E": 2, "NE": 4, "SW": QQ(3) / 2}, (0, 0), (0, 1), 8),
        ({"E": "sqrt(2)", "N": QQ(1) / 3, "SW": -1}, (0, 0), (1, 0), 3),
        (KAUERS_YATCHAK, (0, 0), (1, 1), 6),
        (
            {(j, i): w for (i, j), w in WalkModel(KAUERS_YATCHAK).weights().items()},
            (0, 0),
            (0, 2),
            6,
        ),
        (ORDER_TEN, (0, 0), (0, 1), 3),
        ([(0, -1), (-1, 0), (1, 0), (2, 1)], (1, 0), (1, 1), None),
        ([(-2, 0), (0, -1), (2, 1), (0, 0)], (1, 0), (3, 1), 3),
        ([(-2, 0), (0, -1), (2, 1)], (1, 0), (2, 0), 1),
        ("kreweras", (0, 0), (13, 4), 3),
        ("gessel", (1, 1), (9, 2), 8),
    ],
    ids=str,
)
def test_algebraic_equations(steps, start, end, degree):
    model = WalkModel(steps)
    equation = model.algebraic_equation(end, start)
    polynomial = equation.polynomial()
    assert degree in (None, polynomial.degrees()[1]) and equation.holds(80)
    assert residual(model, polynomial, 25, start, end).valuation() >= 25
    assert len(polynomial.factor(proof=False)) == 1
    assert Certificate.from_json(equation.certificate().to_json()).verify(model, start=start)


@pytest.mark.sweep
@pytest.mark.parametrize("steps", [LARGE, [*LARGE, (1, 0)]], ids=str)
def test_the_equations_of_degree_32(steps):
    """Bonnet and Hardouin report this degree. The check uses Kronecker's form here."""
    model = WalkModel(steps)
    equation = model.algebraic_equation(timeout=None)
    assert equation.polynomial().degrees()[1] == 32 and equation.holds(120)
    assert residual(model, equation.polynomial(), 25, (0, 0), (0, 0)).valuation() >= 25


@pytest.fixture
def kronecker_form(monkeypatch):
    """Treat every degree as high, so that small models take the route of the large ones."""
    monkeypatch.setattr(solution, "_HIGH_DEGREE", 2)
    monkeypatch.setattr(solution, "_FEW_TERMS", 0)


@pytest.mark.parametrize(
    "steps, end",
    [
        ("gessel", (0, 0)),
        ("gessel", (2, 1)),
        ("double-kreweras", (1, 0)),
        ({"E": "sqrt(2)", "N": QQ(1) / 3, "SW": -1}, (1, 0)),
    ],
    ids=str,
)
def test_both_forms_of_a_solution_give_one_equation(steps, end, request):
    expected = WalkModel(steps).algebraic_equation(end)
    request.getfixturevalue("kronecker_form")
    equation = WalkModel(steps).algebraic_equation(end)
    assert equation.polynomial() == expected.polynomial()
    exponents_of_y = [
        {term[2] for _, bottom in data_of(found)["proof"]["values"] for term in bottom}
        for found in (expected, equation)
    ]
    assert exponents_of_y[0] == {0} and 1 in exponents_of_y[1]


def test_false_solutions_in_kronecker_form(kronecker_form):
    data = data_of(WalkModel("gessel").algebraic_equation())
    proof = data["proof"]
    assert failure(data) is None
    late = copy.deepcopy(proof["values"])
    late[0][0].append([1, 0, 0, 0, 300])
    assert "do not solve" in failure(data, values=late)
    twice = [[2 * c, *e] for c, *e in proof["extension"]]  # y is the derivative of this very one
    assert failure(data, extension=twice)
    ring = PolynomialRing(QQ, "x, y, a, t")
    slope = ring({tuple(e): c for c, *e in proof["extension"]}).derivative(ring.gen())
    zero = [[int(c), *map(int, e)] for e, c in (ring.gen(1) - slope).dict().items()]
    for value in [proof["extension"], zero], [zero, proof["values"][0][1]]:
        assert "wrong variable" in failure(data, values=[*proof["values"][:-1], value])


def test_a_series_with_a_period_has_no_relation_by_chance():
    prime, rng = 2**61 - 1, random.Random(1)
    series = nmod_poly([rng.randrange(prime) * (n % 4 == 0) for n in range(303)], prime)
    assert guessing.algebraic_relation(series, 12, 303) is None
    root = nmod_poly([1, 0, 0, 0, 4], prime).inverse_series_trunc(400).left_shift(1)
    assert [q.degree() for q in guessing.algebraic_relation(root, 2, 400)] == [1, 4]


def test_weights_with_roots_of_parameters_and_saving():
    equation = WalkModel({"W": "sqrt(a)", "S": 1, "NE": "a"}).catalytic_equation()
    assert equation.holds(10) and "sqrt(a)" in str(equation.polynomial())
    for equation in (
        WalkModel("kreweras").catalytic_equation(),
        WalkModel("kreweras").algebraic_equation((1, 0)),
    ):
        assert pickle.loads(pickle.dumps(equation)).polynomial() == equation.polynomial()


def test_a_decoupling_with_another_small_pole(monkeypatch):
    def find_pairs(*arguments):
        found = pairs.find_pairs(*arguments)
        t = found.field.scalars.gen()
        shifted = [(a * t**2 - 5 * b, b) for a, b in found.invariants]  # it has a root of order t
        moved = [(f * a + g * b, g * a) for (f, g), (a, b) in zip(found.decoupling, shifted)]
        return found._replace(decoupling=tuple(moved))

    expected = WalkModel("kreweras").catalytic_equation().polynomial()
    for module in "catalytic", "equation":
        monkeypatch.setattr(f"sage_nearsep._search.walks.algebraic.{module}.find_pairs", find_pairs)
    equation = WalkModel("kreweras").catalytic_equation()
    assert equation.holds(20) and equation.polynomial().degrees()[2] == expected.degrees()[2]
    with pytest.raises(ValueError, match="small pole other than 0"):
        WalkModel("kreweras").algebraic_equation()


@pytest.mark.parametrize(
    "steps, start, words",
    [
        ("W N E SW", (0, 0), "no invariants"),
        ("simple", (0, 0), "no decoupling"),
        ([(-2, 0), (1, 1), (0, -1)], (0, 0), r"below -1.*\(-2, 0\)"),
        ("kreweras", (-1, 0), "outside the quadrant"),
        ({"W": "Q", "S": 1, "NE": 1}, (0, 0), "rename"),
    ],
)
def test_the_cause_is_named(steps, start, words):
    for method in WalkModel.catalytic_equation, WalkModel.algebraic_equation:
        with pytest.raises(ValueError, match=words):
            method(WalkModel(steps), start=start)


def test_symbolic_weights_and_large_equations():
    with pytest.raises(ValueError, match=r"algebraic.*scaling"):
        WalkModel({"W": "a", "S": 1, "NE": 1}).algebraic_equation(None)
    with pytest.raises(ValueError, match="lower y"):
        WalkModel("N E W").catalytic_equation()
    with pytest.raises(UndecidedError):
        WalkModel([*LARGE, (1, 0)]).algebraic_equation(timeout=0.5)
