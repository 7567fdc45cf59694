"""The estimated constants, against the gambler's ruin and the hook length formula."""

import math
import pickle
import random

import numpy
import pytest
import sage_names as sage

from sage_nearsep import TooLargeError
from sage_nearsep._runtime.sage import latex
from sage_nearsep._search.walks.asymptotics import constants
from sage_nearsep.walks import WalkModel
from support import DATA, flat

REALS = sage.RealField(400)


def ruin(north, south, east, west, start):
    """Return the chance that a simple walk with positive drifts never leaves the quadrant."""
    x, y = start
    return (1 - (REALS(west) / east) ** (x + 1)) * (1 - (REALS(south) / north) ** (y + 1))


def hooks(a, b, c):
    """Return the constant of the tableaux with three rows, whose cells weigh a, b and c."""
    a, b, c = map(REALS, (a, b, c))
    if a > b > c:
        return (1 - b / a) * (1 - c / a) * (1 - c / b)
    s = (a * b).sqrt()
    assert a < b and s > c
    p = s / (2 * s + c)
    return ((1 - c / s) / (1 - (a / b).sqrt())) ** 2 / (p * (4 * REALS.pi() * p).sqrt())


def is_right(formula, true):
    """Check each digit that is shown, and the guess. Return whether there are any digits."""
    (found,), (guess,) = formula.constants(), formula.guessed_constants()
    assert guess is None or abs(REALS(guess) / true - 1) < 1e-100
    if found is None:
        assert "No digits" in flat(formula)
        return False
    digits = math.floor((found.prec() - 1) / math.log2(10))
    unit = REALS(10) ** (true.log10().floor() + 1 - digits)
    assert abs(REALS(found) - true) <= unit
    return True


@pytest.fixture(params=["recurrence", "floats"])
def method(request, monkeypatch):
    monkeypatch.setattr(constants, "_BUDGETS", constants._BUDGETS[:2])
    if request.param == "floats":
        monkeypatch.setattr(constants, "_operator", lambda *given: ())


def simple(north, south, east, west):
    return WalkModel({"N": north, "S": south, "E": east, "W": west})


def tandem(a, b, c):
    return WalkModel({"N": a, "SE": b, "W": c})


@pytest.mark.sweep
def test_near_starts_and_clear_drifts_get_their_digits(method):
    assert is_right(simple(3, 1, 2, 1).asymptotics(None, start=(1, 0)), ruin(3, 1, 2, 1, (1, 0)))
    assert is_right(tandem(5, 3, 1).asymptotics(None), hooks(5, 3, 1))
    assert is_right(tandem(2, 8, 1).asymptotics(None), hooks(2, 8, 1))


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(24))
def test_the_gamblers_ruin(seed, method):
    rng = random.Random(seed)
    south, west = (rng.choice([1, 2, 5, 10, 20, 100, 1000]) for _ in "xy")
    weights = south + rng.randint(1, 3), south, west + rng.choice([1, 2, west]), west
    start = rng.choice([0, 1, 3, 10]), rng.choice([0, 2, 8, 30, 200])
    is_right(simple(*weights).asymptotics(None, start=start, timeout=15), ruin(*weights, start))


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(24))
def test_the_hook_lengths(seed, method):
    rng = random.Random(seed)
    c = rng.choice([1, 2, 4, 8, 15, 30, 100, 10**5])
    low, high = c + rng.randint(1, 2), c + rng.randint(3, 6)
    weights = (low, high, c) if seed % 2 else (high, low, c)
    is_right(tandem(*weights).asymptotics(None, timeout=15), hooks(*weights))


@pytest.mark.parametrize(
    "model, start, end",
    [
        (simple(101, 100, 101, 100), (200, 200), None),
        (tandem(10**5, 10**5 + 2, 10**5 - 1), (0, 0), None),
        (simple(2, 1, 2, 1), (3100, 3100), None),
        (WalkModel("simple"), (0, 0), (10**9, 0)),
        (WalkModel("simple"), (10**9, 10**9), (0, 0)),
        # The lengths look periodic until the rare step occurs.
        (WalkModel({"N": 10**9, "S": 10**9, "E": 10**9, "W": 10**9, (0, 0): 1}), (0, 0), (0, 0)),
    ],
)
def test_no_digits_before_the_scales(model, start, end):
    formula = model.asymptotics(end, start=start)
    assert formula.constants()[0] is formula.guessed_constants()[0] is None
    assert "out of reach" in flat(formula) and "time" not in flat(formula)
    assert formula.certificate().verify(model, start=start, end=end)


def test_no_closed_form_that_a_small_term_could_hide():
    formula = simple(10**12, 1, 10**12, 1).asymptotics(None, start=(5, 5))
    assert formula.constants() == [1] and formula.guessed_constants() == [None]


def test_a_formula_without_estimates_has_a_picture():
    assert len(simple(101, 100, 101, 100).asymptotics(None, start=(9, 9)).plot()) == 1


def test_the_estimate_survives_a_recurrence_that_is_given_up(monkeypatch):
    def too_large(*given):
        raise TooLargeError("too large")

    def too_slow(regime, facts, deadline):
        type(deadline)(0).check()

    for search, words in (too_large, "refused as too large"), (too_slow, "ran out of time"):
        monkeypatch.setattr(constants, "_operator", search)
        formula = tandem(5, 3, 1).asymptotics(None)
        assert is_right(formula, hooks(5, 3, 1)) and words in flat(formula)


def test_numpy_may_raise_its_errors():
    model = WalkModel({"E": 1, "N": 1, "W": 10**3, "S": 10**3, "NE": 1})
    with numpy.errstate(all="raise"):
        assert model.asymptotics(None, timeout=5).constants()[0] > 0


def test_the_latex_has_the_classes_and_the_closed_form():
    text = latex(WalkModel("SW NW E").asymptotics((0, 0)))
    assert r"n \equiv r \pmod{4},\ r \in \{0\}" in text and r"= 0 \text{ otherwise}" in text
    assert r"C_{0} = \frac{16 \sqrt{2}}{\pi} \text{ (guessed)}" in text


def test_saved_formulas():
    estimated, far = pickle.loads((DATA / "walk-asymptotics-v1.pickle").read_bytes())
    assert "C_1 = 32/pi" in flat(estimated) and "out of reach" in flat(far)
    assert estimated.certificate().verify(estimated.model(), end=None)


def test_formulas_that_were_saved_without_a_certificate_are_corrected():
    name = "walk-unchecked-asymptotics-v1.pickle"
    balanced, far, right = pickle.loads((DATA / name).read_bytes())
    assert float(balanced.exponent()) == pytest.approx(-math.pi / (2 * math.acos(-1 / 3)))
    assert far.constants() == [None] and far.certificate().verify()
    assert "C = 1.8877" in flat(right) and pickle.loads(pickle.dumps(right)) == right
