"""Shortest recurrences, products and closed forms, against the counted walks and the literature."""

import json
import pickle
import random

import pytest

from sage_nearsep import Certificate, NotApplicableError, TooLargeError, UndecidedError
from sage_nearsep._runtime.sage import QQ, latex
from sage_nearsep.walks import WalkModel, quadrant_models
from support import DATA, lines_of

ENDS = (0, 0), "x-axis", "y-axis", None
BACKWARD = [(1, 0), (-1, 0), (-2, 1), (0, -1)]
sweep = pytest.mark.sweep


def finite_models():
    return [model for model in quadrant_models(range(-1, 2)) if model.invariants()]


def is_verified(result):
    certificate = Certificate.from_json(result.certificate().to_json())
    return certificate.verify(result.model(), start=result.start(), end=result.end())


def counts_of(result, length):
    return result.model().count(length, result.end(), result.start())


def check_recurrences(recurrence):
    shortest, reindexed = recurrence.shortest(), recurrence.reindexed()
    (p, r), counts = reindexed.indexing(), counts_of(recurrence, 80)
    assert shortest.terms(80) == counts and reindexed.terms(len(counts[r::p]) - 1) == counts[r::p]
    assert not any(count for n, count in enumerate(counts) if n % p != r)
    assert shortest.order() == p * reindexed.order() <= recurrence.order()
    assert shortest.holds(20) and reindexed.holds(20) and is_verified(reindexed)
    return reindexed


def check_products(formula):
    expressions, counts = formula.expressions(), counts_of(formula, 40)
    m = len(expressions)
    for n in range(m * formula.first(), 41):
        value = expressions[n % m].subs(k=n // m)
        assert value.n(200) == pytest.approx(counts[n], rel=1e-14), n
    assert is_verified(formula)


def check_closed_form(formula):
    assert formula.series(45).padded_list(45) == counts_of(formula, 44) and is_verified(formula)


@pytest.mark.parametrize(
    "case",
    [
        pytest.param(case, marks=[sweep] * bool(k % 5))
        for k, case in enumerate(lines_of("least-orders.jsonl"))
    ],
    ids=lambda case: f"{case['steps']} {case['end']}",
)
def test_least_orders(case):
    reindexed = check_recurrences(WalkModel(case["steps"]).recurrence(case["end"]))
    assert reindexed.order() == case["order"] and reindexed.is_minimal() is True


@sweep
def test_the_92_cases():
    products = 0
    for model in finite_models():
        for end in ENDS:
            assert model.recurrence(end).shortest().is_minimal() is True
            assert model.differential_equation(end).is_minimal() is True
            if model.decouple() is None:
                check_closed_form(model.closed_form(end, timeout=None))
            try:
                check_products(model.count_formula(end))
            except UndecidedError:
                continue
            products += 1
    assert products >= 21


@pytest.mark.parametrize(
    "steps, start, end",
    [
        ("N NE S NW", (0, 0), (0, 0)),
        ("simple", (2, 1), (3, 0)),
        ({"N": QQ((1, 3)), "S": 2, "E": 1, "W": 1}, (0, 0), "x-axis"),
        ({"N": -1, "S": 1, "E": 1, "W": 1}, (0, 0), (0, 0)),
        ("N E S", (0, 1), None),
        ("N E S", (0, 0), (2, 1)),
        ("W S", (2, 1), None),
        ([(1, 1), (1, -2)], (0, 0), "x-axis"),
        pytest.param("king", (1, 2), "y-axis", marks=sweep),
        pytest.param("N SE SW", (1, 0), None, marks=sweep),
        pytest.param({"N": 2, "SE": 1, "W": 3}, (0, 0), "x-axis", marks=sweep),
        pytest.param("N S E W 0", (0, 0), None, marks=sweep),
        pytest.param(
            [(2, 0), (-2, 0), (0, 1), (0, -1), (2, 1), (-2, 1)], (1, 0), None, marks=sweep
        ),
    ],
    ids=str,
)
def test_other_weights_starts_and_ends(steps, start, end):
    model = WalkModel(steps)
    check_recurrences(model.recurrence(end, start=start))
    check_closed_form(model.closed_form(end, start=start))


@sweep
@pytest.mark.parametrize("seed", range(12))
def test_seeded_weights_with_a_symmetry(seed):
    rng = random.Random(seed)
    weights = {(0, 1): rng.randint(1, 3), (0, -1): QQ((1, rng.randint(1, 3)))}
    for j in rng.sample([-1, 0, 1], rng.choice([1, 2])):
        weights[1, j] = weights[-1, j] = rng.randint(1, 3)
    start, end = (rng.randrange(2), rng.randrange(2)), rng.choice([*ENDS, (1, 1)])
    check_closed_form(WalkModel(weights).closed_form(end, start=start, timeout=600))


@pytest.mark.parametrize(
    "steps, end, text",
    [
        ("gessel", (0, 0), "a(2*k) = 16^k*(1/2)_k*(5/6)_k/((5/3)_k*(2)_k)"),
        ("kreweras", (0, 0), "a(3*k) = 4^k*binomial(3*k, k)/((k + 1)*(2*k + 1))"),
        ("tandem", (0, 0), "a(3*k) = 2*(3*k)!/(k!*(k + 1)!*(k + 2)!)"),
        ("simple", None, "a(2*k + 1) = 2*binomial(2*k + 1, k)^2"),
        ({"N": 1, "E": -1}, None, "a(k) = 0\nThis holds for all k >= 1"),
        ("simple", (5, 2), "a(2*k + 1) = "),
        ({"N": QQ((1, 2)), "S": -3, "E": QQ((1, 2)), "W": -3}, (0, 0), "(-3)^k"),
    ],
    ids=str,
)
def test_products(steps, end, text):
    formula = WalkModel(steps).count_formula(end)
    check_products(formula)
    assert text in str(formula)


def test_a_square_root_is_preferred():
    formula = WalkModel("N E S").closed_form((0, 0))
    assert str(formula).startswith("Q = (1 - sqrt(1 - 4*t^2))/(2*t^2)")


def test_what_is_not_found_may_exist():
    for method in WalkModel("tandem").count_formula, WalkModel(BACKWARD).closed_form:
        with pytest.raises(UndecidedError, match="does not prove that there is none"):
            method(None)


def test_what_does_not_apply():
    symbolic = WalkModel({"W": "a", "S": "b", "NE": "c"})
    guess = WalkModel("tandem").recurrence(None, proof=False)
    for call, words in [
        (lambda: symbolic.closed_form((0, 0)), "not rational"),
        (lambda: symbolic.recurrence((0, 0)).shortest(), "not rational"),
        (lambda: WalkModel("W N E SW").count_formula(None), "proved differential equation"),
        (guess.reindexed, "conjecture"),
        (lambda: WalkModel({"N": QQ((1, 2)), "S": 1, "E": 1}).oeis_entry(None), "no integer"),
    ]:
        with pytest.raises(NotApplicableError, match=words):
            call()
    assert str(guess.is_minimal()) == str(symbolic.recurrence((0, 0)).is_minimal()) == "Unknown"


def test_a_longer_recurrence_is_not_called_minimal():
    assert str(WalkModel("N SE W").recurrence("x-axis").is_minimal()) == "Unknown"


def test_a_timeout_ends_each_search():
    model = WalkModel("N NE SE S SW NW")
    recurrence = model.recurrence(None)
    for call in recurrence.shortest, lambda timeout: model.closed_form(None, timeout=timeout):
        with pytest.raises(UndecidedError, match="larger timeout"):
            call(timeout=0.001)


def test_an_algebraic_equation_from_a_differential_one():
    equation = WalkModel("tandem").algebraic_equation(None)
    t, Q = equation.polynomial().parent().gens()
    assert equation.polynomial() == t**2 * Q**2 + (t - 1) * Q + 1 and is_verified(equation)
    with pytest.raises(NotApplicableError, match="transcendental"):
        WalkModel("tandem").algebraic_equation((0, 0))
    assert "transcendental" not in (
        WalkModel("kreweras").differential_equation(None).minimality_certificate().claim()
    )


def test_values():
    motzkin = WalkModel("tandem").closed_form(None)
    for t in QQ((1, 4)), QQ((-33, 100)), 0.125:
        exact = motzkin.expression().subs(t=QQ(t)).n(300)
        assert abs(motzkin.value(t, digits=40) - exact) < 1e-40
    assert motzkin.value(0) == 1
    with pytest.raises(ValueError, match=r"below about 0\.333"):
        motzkin.value(0.34)
    with pytest.raises(TooLargeError):
        motzkin.value(0.3333333)
    with pytest.raises(TypeError, match="real number"):
        motzkin.value("0.1")


def test_the_symbolic_form_has_the_counts():
    formula = WalkModel("simple").closed_form(None)
    t = QQ((1, 10))
    assert formula.expression().subs(t=t).n() == pytest.approx(float(formula.value(t)), rel=1e-12)
    assert "integrate(" in str(WalkModel("king").closed_form(None).expression())


def results():
    king = WalkModel("king")
    gessel = WalkModel("gessel")
    return [
        king.closed_form(None),
        gessel.count_formula((0, 0)),
        gessel.recurrence((0, 0)).reindexed(),
        WalkModel("tandem").algebraic_equation(None),
    ]


def test_results_are_saved_compared_and_displayed():
    found, stored = results(), pickle.loads((DATA / "walk-closed-forms-v1.pickle").read_bytes())
    assert pickle.loads(pickle.dumps(found)) == found and len(set(found)) == 4
    assert stored[0].series(9) == found[0].series(9) and stored[1:] == found[1:]
    assert found[2] != found[2].model().recurrence((0, 0)).shortest()
    for result in found:
        assert "=" in latex(result) and r"\[" in result._repr_html_()
        assert "language models" in str(result.certificate())


def test_a_long_equation_breaks_in_its_own_latex():
    model = WalkModel("N SE SW")
    for result in model.recurrence(None), WalkModel("gessel").algebraic_equation():
        assert latex(result).startswith(r"\begin{aligned}") and latex(result).count(r"\\") > 1


def test_a_report_has_the_formulas_and_its_sources(run, tmp_path):
    report = WalkModel("simple").report(timeout=None)
    text, tex = str(report), latex(report)
    assert report["closed_form"] == report.model().closed_form(None)
    assert text.count("memory") == tex.count("memory") == 1 and "[DW15]" in text
    assert r"\cite{DW15}" in tex and r"\bibitem[DW15]{DW15}" in tex
    assert r"\cite" not in report._repr_html_()

    data = json.loads(report.to_json())
    swapped = data | {"free_count_certificate": data["excursion_formula_certificate"]}
    (tmp_path / "two").write_text(f"{json.dumps(data)}\n{json.dumps(swapped)}\n")
    first, second = run("verify", tmp_path / "two")[1].splitlines()[:2]
    assert "closed form" in first and "has another end" in second
