"""Asymptotic formulas: against published ones, and against exact counts."""

import itertools
import math
import pickle
import random

import pytest
import sage_names as sage

from sage_nearsep import NotApplicableError, UndecidedError
from sage_nearsep._arith.meter import Meter
from sage_nearsep._check.walks.steps import reachable_points, reaches_infinitely_many
from sage_nearsep._runtime.sage import QQ, latex
from sage_nearsep._search.walks.asymptotics import constants as asymptotics
from sage_nearsep.walks import WalkModel
from support import flat, lines_of

KNOWN = [case for case in lines_of("known-formulas.jsonl") if case["kind"] == "asymptotics"]


def known_parts(case):
    """Return the constant, the growth and the exponent of the text (C)*(mu)^n*n^(alpha)."""
    rest, _, exponent = case["value"].rpartition("^n*n^")
    constant, _, growth = rest.rpartition(")*(")
    names = {"sqrt": math.sqrt, "pi": math.pi, "gamma": math.gamma}
    texts = constant + ")", "(" + growth, exponent
    return [eval(text.replace("^", "**"), names) for text in texts]


def check(case, formula, tolerance):
    constant, growth, exponent = known_parts(case)
    words = case.get("lengths", "n = 0 mod 1").split()
    assert formula.period() == int(words[4]) and float(formula.growth()) == pytest.approx(growth)
    assert float(formula.exponent()) == pytest.approx(exponent)
    found = formula.constants()[int(words[2])]
    assert float(found) == pytest.approx(constant, rel=tolerance(found))
    return int(words[2]), constant


@pytest.mark.parametrize(
    "case",
    [pytest.param(q, marks=[pytest.mark.sweep] * (k % 6 > 0)) for k, q in enumerate(KNOWN)],
    ids=lambda case: f"{case['steps']} {case['end']}",
)
def test_published_formulas(case):
    formula = WalkModel(case["steps"]).asymptotics(case["end"], timeout=None)
    residue, constant = check(case, formula, lambda found: 1e-13)
    assert formula.constants()[residue].prec() > 66
    assert float(formula.guessed_constants()[residue]) == pytest.approx(constant, rel=1e-13)


@pytest.mark.parametrize(
    "case",
    [pytest.param(q, marks=[pytest.mark.sweep] * (k % 6 > 0)) for k, q in enumerate(KNOWN)],
    ids=lambda case: f"{case['steps']} {case['end']}",
)
def test_the_digits_from_floating_point_are_right(case, monkeypatch):
    monkeypatch.setattr(asymptotics, "_operator", lambda *given: ())
    monkeypatch.setattr(asymptotics, "_BUDGETS", asymptotics._BUDGETS[:2])
    formula = WalkModel(case["steps"]).asymptotics(case["end"], timeout=None)
    check(case, formula, lambda found: 11 * 2.0 ** -found.prec())
    assert "floating-point" in repr(formula) and "Guessed" not in repr(formula)


def fits_the_counts(model, end, start, formula, length, tolerance):
    counts, constants = model.count(length, end, start), formula.constants()
    growth, exponent = (sage.RR(q) for q in (formula.growth(), formula.exponent()))
    largest = max(c or 0 for c in constants)
    for n in range(length - len(constants) + 1, length + 1):
        ratio = sage.RR(counts[n]) / growth**n / sage.RR(n) ** exponent
        if (constant := constants[n % len(constants)]) is not None and largest:
            assert abs(ratio - constant) < tolerance * (constant or largest), (model, end, start)


@pytest.mark.parametrize(
    "steps, start, end, exponent",
    [
        ("N E S", (0, 0), None, QQ(-1) / 2),
        ("N E S", (0, 1), (2, 0), QQ(1) / 2),
        ("N E S", (0, 0), "y-axis", QQ(-1) / 2),
        ("E W N", (0, 0), "y-axis", QQ(-3) / 2),
        ("N E", (0, 0), None, 0),
        ("N W", (2, 0), None, 2),
        ("NE SW E", (0, 2), (1, 0), QQ(3) / 2),
        ([(2, 0), (-2, 0), (0, 3), (0, -3)], (1, 1), (3, 4), -3),
        ({"N": 2, "S": 1, "E": 3, "W": 1}, (0, 0), None, 0),
        ({"N": "sqrt(2)", "S": 3, "E": 1, "W": 1}, (1, 0), None, -2),
    ],
    ids=str,
)
def test_other_models_fit_their_counts(steps, start, end, exponent):
    model = WalkModel(steps)
    formula = model.asymptotics(end, start=start)
    assert formula.exponent() == exponent and None not in formula.constants()
    if "sqrt" not in str(steps):
        fits_the_counts(model, end, start, formula, 400, 0.1)


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(40))
def test_seeded_models_fit_their_counts(seed, monkeypatch):
    monkeypatch.setattr(asymptotics, "_BUDGETS", asymptotics._BUDGETS[:1])
    rng = random.Random(seed)
    steps = {(rng.randint(-1, 2), rng.randint(-2, 1)): rng.randint(1, 2) for _ in range(4)}
    model, end = WalkModel(steps), rng.choice([None, "x-axis", "y-axis", (1, 1)])
    try:
        formula = model.asymptotics(end, start=(1, 1), timeout=9)
    except ValueError as error:
        assert "finitely many" in str(error) or "no walk" in str(error) or "both axes" in str(error)
    else:
        fits_the_counts(model, end, (1, 1), formula, 300, 0.7)


def test_an_irrational_exponent_prints_plots_and_converts():
    model = WalkModel("W N E SW")
    formula = model.asymptotics((0, 0))
    text = " ".join(repr(formula).split())
    assert "irrational" in text and "Estimate" in text and "Guessed" not in text
    assert formula.growth() == model.growth()
    assert float(formula.exponent()) == pytest.approx(float(model.exponent()))
    assert pickle.loads(pickle.dumps(formula)) == formula and r"\approx" in latex(formula)
    assert len(formula.plot()) == 2 and "arccos" in str(formula.asymptotic_expansion())
    fits_the_counts(model, (0, 0), (0, 0), formula, 300, 0.1)


@pytest.mark.parametrize(
    "steps, end, words",
    [
        ("NW N SE", None, "both axes restrict"),
        ({"N": -1, "S": 1, "E": 1, "W": 1}, None, "not positive"),
        ({"N": "a", "S": 1, "E": 1, "W": 1}, None, "symbolic"),
        ("NE NW SE SW", (1, 0), "no walk reaches"),
        ([(2, 0), (-2, 0), (0, 1), (0, -1)], (1, 0), "no walk reaches"),
        ([(1, 1), (-2, 1), (1, -2)], (0, 0), "finitely many"),
        ("N E", (2, 2), "finitely many"),
        ("W S", None, "finitely many"),
    ],
    ids=str,
)
def test_the_cause_is_named(steps, end, words):
    with pytest.raises(ValueError, match=words):
        WalkModel(steps).asymptotics(end)


def test_a_timeout():
    with pytest.raises(UndecidedError):
        WalkModel("king").asymptotics(None, timeout=0)


@pytest.mark.parametrize("seed", range(32))
def test_probabilities_as_weights_keep_a_drift_of_0(seed, monkeypatch):
    monkeypatch.setattr(asymptotics, "LONGEST", 0)  # no estimate is needed
    rng = random.Random(seed)
    a, b, c, d = (rng.randint(1, 9) for _ in range(4))
    halves = {(1, 0): a, (0, 1): b, (1, 1): c, (1, -1): d}
    total = 2 * sum(halves.values())
    steps = {(k * i, k * j): QQ((w, total)) for (i, j), w in halves.items() for k in (1, -1)}
    formula = WalkModel(steps).asymptotics(None)
    theta = math.acos((d - c) / math.sqrt((a + c + d) * (b + c + d)))
    assert formula.growth() == 1
    assert float(formula.exponent()) == pytest.approx(-math.pi / (2 * theta))


def test_a_large_trap_is_finite():
    trap = WalkModel([(-142, 144), (144, -142), (-1, 0), (0, -1)])
    with pytest.raises(NotApplicableError, match="finitely many"):
        trap.asymptotics(None, start=(141, 141))
    with pytest.raises(NotApplicableError, match="finitely many points lead"):
        trap.reverse().asymptotics((141, 141))
    assert trap.nature(start=(141, 141)).is_algebraic() is True
    assert trap.asymptotics(None, start=(142, 141)).certificate().verify(trap, start=(142, 141))


@pytest.mark.parametrize("seed", range(6))
def test_the_exact_test_agrees_with_a_long_search(seed):
    rng = random.Random(seed)
    for _ in range(60):
        steps = [(rng.randint(-4, -1), rng.randint(-1, 4))[:: rng.choice([1, -1])] for _ in "abc"]
        start = rng.randint(0, 4), rng.randint(0, 4)
        points = list(itertools.islice(reachable_points(steps, start, Meter()), 500))
        assert reaches_infinitely_many(steps, start, Meter()) == (len(points) == 500)


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(k, marks=pytest.mark.sweep) for k in range(1, 9))]
)
def test_the_residue_classes_and_the_refusals_agree_with_the_counts(seed, monkeypatch):
    monkeypatch.setattr(asymptotics, "LONGEST", 0)
    rng, length = random.Random(seed), 240
    for _ in range(60):
        ranges = [rng.choice([(-2, 2), (-1, 1), (0, 2), (-1, 0), (-1, 2)]) for _ in "xy"]
        steps = {tuple(rng.randint(*q) for q in ranges) for _ in range(rng.randint(3, 5))}
        if len({i * q - j * p for i, j in steps for p, q in steps}) == 1:
            continue
        model, start = WalkModel(steps), (rng.randint(0, 2), rng.randint(0, 2))
        end = rng.choice([None, "x-axis", "y-axis", (rng.randint(0, 3), rng.randint(0, 3))])
        counts = model.count(length, end, start)
        try:
            formula = model.asymptotics(end, start=start)
        except NotApplicableError as error:
            assert "no walk reaches" not in str(error) or not any(counts), (steps, start, end)
            continue
        proof, growth = formula._proof, sage.RR(formula.growth())
        for n in range(length - proof.period + 1, length + 1):
            residue = n % proof.period
            assert bool(counts[n]) == (residue in proof.positive + proof.smaller), (steps, end)
            if residue in proof.positive:
                m = n - length // 2 // proof.period * proof.period
                slope = (sage.RR(counts[n]) / counts[m] / growth ** (n - m)).log() / math.log(n / m)
                exponent = float(formula.exponent())
                is_slow = formula._estimates.least_length > length
                assert is_slow or abs(slope - exponent) < 0.2 - min(exponent, 0) / 10, (steps, end)


def test_a_certificate_is_about_one_real_embedding():
    plus, minus = (WalkModel({"N": f"2 {sign} sqrt(2)", "S": 1, "E": 1, "W": 1}) for sign in "+-")
    certificate = plus.asymptotics(None).certificate()
    assert certificate.verify(plus) and not certificate.verify(minus)
    assert "1.41421356" in repr(certificate)
    with pytest.raises(TypeError, match="conjugates"):
        certificate.verify(plus.kernel())


def test_a_class_with_a_smaller_exponent_is_not_called_empty():
    formula = WalkModel([(0, 1), (0, -1), (1, 0), (2, 0)]).asymptotics((2, 0))
    assert formula.exponent() == QQ(1) / 2 and formula.constants()[1] == 0
    assert "r = 1 the exponent is smaller" in flat(formula) and "no such walk" not in flat(formula)
