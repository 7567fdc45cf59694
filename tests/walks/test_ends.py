"""Equations for each kind of end: against published ones, the counts, and false certificates."""

import pickle

import pytest

from sage_nearsep import Certificate, UndecidedError
from sage_nearsep._runtime.sage import QQ, latex
from sage_nearsep.walks import WalkModel, quadrant_models
from support import DATA, data_of, failure, lines_of

KNOWN = lines_of("known-formulas.jsonl")
ENDS = (0, 0), "x-axis", "y-axis", None
BACKWARD = [(1, 0), (-1, 0), (-2, 1), (0, -1)]
sweep = pytest.mark.sweep


def known(kind):
    return [case for case in KNOWN if case["kind"] == kind]


@pytest.mark.parametrize("case", known("algebraic equation"), ids=lambda case: case["source"])
def test_published_algebraic_equations(case):
    polynomial = WalkModel(case["steps"]).algebraic_equation(case["end"]).polynomial()
    quotient, rest = polynomial.parent()(case["value"]).quo_rem(polynomial)
    assert not rest and quotient.degrees()[1] == 0


@pytest.mark.parametrize(
    "steps, start, end",
    [
        ("kreweras", (0, 0), "x-axis"),
        ("kreweras", (1, 0), (0, 0)),
        pytest.param([(-2, -1), (-1, 1), (0, -1), (1, 1)], (0, 0), (0, 0), marks=sweep),
        ({"W": "a", "S": "b", "NE": "c"}, (0, 0), (1, 0)),
        ("N E S", (0, 1), None),
        ("N E S", (0, 0), (2, 1)),
        ("NE SW E", (0, 2), "y-axis"),
        ({(1, 1): "sqrt(2)", (1, -2): 1}, (0, 0), None),
        *(
            pytest.param(name, (0, 0), end, marks=sweep)
            for name in ("kreweras", "reverse-kreweras", "double-kreweras", "gessel")
            for end in ENDS[1:]
        ),
    ],
    ids=str,
)
def test_algebraic_equations_fit_the_counts(steps, start, end):
    model = WalkModel(steps)
    equation = model.algebraic_equation(end, start, timeout=None)
    assert equation.holds(20) and equation.end() == end
    data = data_of(equation)
    assert Certificate.from_json(equation.certificate().to_json()).verify(model, start=start)
    size = len(data["proof"]["equation"][0])
    time = size - len(data["parameters"]) + data["parameters"].index("t")
    late = [1, *(400 * (k == time) for k in range(1, size))]
    assert failure(data, equation=[*data["proof"]["equation"], late])
    assert failure(data, end=[3, 3]) and failure(data, start=[2, 2])


def test_the_solution_of_a_catalytic_equation():
    model = WalkModel("kreweras")
    solution = model.catalytic_equation().solution()
    value = solution["Q_0_0"]
    t = value.parent()(value.parent().base_ring().gen())
    assert model.algebraic_equation().polynomial()(t, value) == 0
    assert solution.series("Q_0_0", 7).list() == model.count(6, (0, 0))


@pytest.mark.parametrize(
    "case",
    [pytest.param(q, marks=[sweep] * (k % 5 > 0)) for k, q in enumerate(known("order"))],
    ids=lambda case: f"{case['steps']} {case['end']}",
)
def test_published_orders(case):
    model = WalkModel(case["steps"])
    equation = model.differential_equation(case["end"])
    assert equation.operator().degree() <= case["value"]
    assert equation.recurrence().terms(150) == model.count(150, case["end"])


@sweep
@pytest.mark.parametrize("end", ENDS, ids=str)
def test_all_finite_groups(end):
    models = [q for q in quadrant_models(range(-1, 2)) if q.invariants()]
    assert len(models) == 23
    for model in models:
        assert model.recurrence(end, timeout=None).terms(120) == model.count(120, end)


@pytest.mark.parametrize(
    "steps, start, end",
    [
        ("tandem", (2, 1), (1, 3)),
        ({"N": 2, "S": QQ(1) / 3, "E": -1, "W": 5}, (1, 0), "x-axis"),
        (BACKWARD, (0, 0), (0, 0)),
        ([(1, 2), (1, -1)], (0, 0), None),
        ({"W": "a", "S": 1, "NE": 1}, (0, 0), (0, 0)),
    ],
    ids=str,
)
def test_recurrences_fit_the_counts(steps, start, end):
    model = WalkModel(steps)
    recurrence = model.recurrence(end, start=start)
    counts = model.count(50, end, start)
    assert recurrence.terms(50) == counts and recurrence.certificate().verify(model, start=start)
    coefficients = recurrence.coefficients()
    assert not any(sum(q(n) * a for q, a in zip(coefficients, counts[n:])) for n in range(20))
    assert pickle.loads(pickle.dumps(recurrence)) == recurrence and "n" in latex(recurrence)


@pytest.mark.parametrize("steps", ["tandem", "kreweras"])
def test_false_differential_equations(steps):
    data = data_of(WalkModel(steps).differential_equation((0, 0)))
    first, *others = data["proof"]["operator"]
    assert failure(data) is None
    assert failure(data, operator=[[*first, [1, 0, 0, 0, 300]], *others])  # true modulo t^300
    assert failure(data, operator=others) and failure(data, operator=[])
    assert failure(data, end=[1, 0]) and failure(data, end=[None, None])
    assert failure(data, start=[1, 1])


def test_conjectures():
    model = WalkModel({"N": "sqrt(2)", "S": 1, "E": 1, "W": 1})
    with pytest.raises(ValueError, match="proof=False"):
        model.differential_equation((0, 0))
    guess = model.recurrence((0, 0), proof=False)
    assert repr(guess).startswith("Conjecture") and guess.terms(40) == model.count(40, (0, 0))
    with pytest.raises(ValueError, match="no certificate"):
        guess.certificate()
    with pytest.raises(ValueError, match=r"^[^.]*not D-finite"):
        WalkModel("W N E SW").differential_equation(None)
    with pytest.raises(UndecidedError, match="not D-finite"):
        WalkModel("W N E SW").differential_equation(None, proof=False, timeout=1)


def test_orbits_of_large_steps():
    model = WalkModel(BACKWARD)
    orbit = model.orbit()
    assert len(orbit) == model.orbit_size() == 12
    X, Y = orbit[-1]
    x, y = orbit[0]
    assert x + 1 / x + y / x**2 + 1 / y == X + 1 / X + Y / X**2 + 1 / Y and (x, y) != (X, Y)
    assert "Orbit:" in repr(model.report(parts="orbit"))


def test_stored_results():
    equation, recurrence, guess, formula = pickle.loads(
        (DATA / "walk-formulas-v1.pickle").read_bytes()
    )
    assert equation.holds(20) and recurrence.terms(5) == guess.terms(5) == [1, 1, 2, 4, 9, 21]
    assert not guess.is_proved() and "3*sqrt(3)/(2*sqrt(pi))" in repr(formula)
