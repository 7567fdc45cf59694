"""Guesses that would be false, questions that are too large, and answers that must not be kept."""

import pytest
import sage_names as sage

from sage_nearsep import NotApplicableError, TooLargeError, UndecidedError
from sage_nearsep._runtime.deadline import Deadline
from sage_nearsep._search.walks.differential import residues
from sage_nearsep._search.walks.differential.horizon import Horizon
from sage_nearsep._search.walks.nature import evidence
from sage_nearsep.walks import WalkModel
from support import flat


@pytest.mark.parametrize(
    "steps, end, first_change",
    [
        ("(5,0) (-7,7) (0,-9)", (0, 0), 143),
        ("(1,1) (1,-200)", (None, None), 201),
        ("(1,100) (1,-101)", (None, 0), 201),
    ],
)
def test_a_guess_sees_the_first_walks_that_matter(steps, end, first_change):
    assert Horizon.of(WalkModel(steps)._stated((0, 0)), end).terms >= 8 * first_change


def test_a_long_step_is_not_overlooked():
    # The counts are 1 up to the length 150, and a guess from 140 of them says that they stay so.
    with pytest.raises(UndecidedError):
        WalkModel("(1,1) (1,-150)").recurrence(None, proof=False, timeout=2)
    with pytest.raises(TooLargeError, match="terms that a guess needs"):
        WalkModel("(50,0) (-71,71) (0,-90)").recurrence((0, 0), proof=False)


def test_a_series_with_few_terms_is_still_guessed():
    assert WalkModel("N E").recurrence((2, 2), proof=False).terms(6) == [0, 0, 0, 0, 6, 0, 0]


def test_a_conjecture_does_not_say_that_it_holds():
    text = flat(WalkModel("tandem").recurrence(None, proof=False))
    assert "conjectured for all n >= 0" in text and "holds" not in text


def test_the_certificate_prints_its_recurrence():
    recurrence = WalkModel("tandem").recurrence(None)
    assert flat(recurrence) in flat(recurrence.certificate())


@pytest.mark.parametrize(
    "steps, start, end",
    [
        ([(2, 0), (-2, 0), (0, 1), (0, -1)], (0, 0), (1, 0)),
        ([(2, 2), (-1, 1), (1, -1), (-1, -1)], (0, 0), (1, 0)),
        ([(2, -1), (-1, 2), (1, 1)], (3, 3), (0, 1)),
        ([(-2, 1), (1, -2), (1, 1)], (1, 1), (0, 0)),
    ],
)
def test_an_end_that_no_walk_reaches(steps, start, end):
    model = WalkModel(steps)
    assert not any(model.count(30, end, start))
    for method in model.differential_equation, model.algebraic_equation:
        with pytest.raises(NotApplicableError, match="no walk reaches the end"):
            method(end, start=start)


@pytest.mark.parametrize(
    "steps, method, start, end",
    [
        ("simple", "differential_equation", (30, 30), None),
        ("simple", "differential_equation", (0, 0), (10**9, 0)),
        ("simple", "differential_equation", (0, 0), (90, 90)),
        ("W N S", "algebraic_equation", (10**9, 0), None),
        ("(1,500) (1,-499)", "algebraic_equation", (0, 0), "x-axis"),
    ],
)
def test_a_costly_step_is_refused_at_once(steps, method, start, end):
    with pytest.raises(TooLargeError, match="limit"):
        getattr(WalkModel(steps), method)(end, start=start, timeout=None)


def test_a_large_elimination_runs_where_the_timeout_can_end_it(monkeypatch):
    def endless(*given):
        while True:
            pass

    monkeypatch.setattr(residues, "_Box", endless)
    with pytest.raises(UndecidedError):
        WalkModel("simple").differential_equation((15, 15), timeout=1)


def test_an_unknown_from_a_timeout_is_not_kept(monkeypatch):
    model = WalkModel({(1, 1): 1, (-1, 1): 1, (0, -1): 1, (-2, -1): 1, (-1, 0): -1})
    with monkeypatch.context() as patch:
        patch.setattr(evidence, "partial", lambda *given: lambda deadline: Deadline(0).check())
        assert model.nature().is_d_finite() is sage.Unknown
    assert model.nature().is_d_finite() is True


def test_operators_with_unusual_weights():
    root = sage.AA(2).sqrt()
    equation = WalkModel({"S": root, "NE": 1, "W": 1}).differential_equation((0, 0))
    found = [q.change_ring(sage.AA) for q in equation.operator().list()]
    assert found == equation.coefficients()
    named = WalkModel({"N": "Dt", "E": 1, "S": 1}).differential_equation((0, 0)).operator()
    assert named.parent().variable_name() != "Dt"


def test_rings_of_the_user():
    model = WalkModel({"N": "1/5", "E": 1, "SW": 1})
    with pytest.raises(ValueError, match="denominator of the answer is 0"):
        model.kernel(ring=sage.GF(5)["x,y,t"])
    with pytest.raises(TypeError, match="ring must be"):
        model.kernel(ring=sage.MatrixSpace(sage.QQ, 2))
    ring = sage.PowerSeriesRing(sage.QQ["x,y"], "t")
    found = model.series(4, ring=ring)
    assert found.parent() is ring and found.prec() == 4 and str(found) == str(model.series(4))
    with pytest.raises(ValueError, match="no unit"):
        model.step_polynomial(ring=ring)
