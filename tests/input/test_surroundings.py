"""Formulas with what surrounds them in a paper, and step sets as papers write them."""

import warnings

import pytest
import sage_names as sage

import sage_nearsep
from sage_nearsep import decouple, near_separate, walks
from sage_nearsep.walks import WalkModel
from support import KREWERAS, lines_of

NAMES = vars(sage) | {n: getattr(m, n) for m in (sage_nearsep, walks) for n in m.__all__}


@pytest.mark.parametrize("case", lines_of("calls.jsonl"), ids=lambda case: case["call"][:40])
def test_known_calls(case):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found = str(eval(case["call"], NAMES))
        except ValueError as error:
            found = str(error)
    if "same_as" in case:
        assert found == str(eval(case["same_as"], NAMES))
    else:
        assert case["names"] in " ".join([found, *(str(note.message) for note in caught)])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "x^2 + x y + y^2 = 0,",
        "x^2 + x y + y^2.",
        "x^2 + x y + y^2 = 0.   (2.3)",
        "C: x^2 + x y = -y^2",
        "xy = -x^2 - y^2",
        r"x^2 + xy + y^2 \qquad (4)",
        r"\begin{equation}\label{eq:{a}} x^2 + xy + y^2 = 0 \,. \tag{$\ast$}\end{equation}",
        r"\begin{align*} K^{(2)}(x, y; t) &= x^2 + xy \\ &\quad + y^2 \text{.} \end{align*}",
        r"$$ {x \over y} + 1 + {y \over x} = 0 \eqno(1) $$",
        "\\[ P(x,y) \\equiv x^2 + xy % the first terms\n + y^2 \\tag*{A} \\]",
        r"\Phi = x^2 + xy + y^2 = 0;",
    ],
)
def test_surroundings(text):
    assert str(near_separate(text)) == "(x^3, y^3)"


def test_a_bracket_that_is_a_factor_stays():
    assert str(near_separate("x^2 + y^2 + xy (1)")) == "(x^3, y^3)"
    assert near_separate("x^2 + y^2 + x*y *   (3)") is None
    with pytest.raises(ValueError, match="dots"):
        near_separate("x + y + x^2 + ...")


def test_labels_of_functions():
    right, (r, x, y) = str(decouple("x*y", KREWERAS)), sage.SR.var("r x y")
    for given in "r(x, y) = x y", r"\chi := xy.", "R = x*y;":
        assert str(decouple(given, KREWERAS)) == right
    assert str(decouple(r == x * y, KREWERAS)) == right
    for equation in "x*y = 1", "xy = x + y", "r = r*x", "r = x = y", x * y == 1:
        with pytest.raises(ValueError, match="expected a function"):
            decouple(equation, KREWERAS)


def test_a_level_set_shows_both_readings():
    with pytest.warns(UserWarning, match="h - F = 0.*h := F"):
        assert near_separate("h = x*y + 1/x + 1/y", "x y") is not None
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for text in "h == x*y + 1/x + 1/y", "h = h*x + y", "y = x^2 + a":
            near_separate(text, "x y")


@pytest.mark.parametrize(
    "text",
    [
        "\u2190 \u2193 \u2197",
        "{\u2190,\u2193,\u2197\ufe0f}",
        "\u2190\u2193\u2197",
        r"$\mathcal{S} = \left\{ \leftarrow,\, \downarrow,\, \nearrow \right\}$.",
        r"S_1 = \{\mathsf{W}, \mathsf{S}, \mathsf{NE}\}",
        "(W, SS, NE)",
        "steps := {WW, SS, NE};",
        "west, south, and north-east",
        "(-1, 0), (0, -1) and (1, 1).",
        r"\{\bar 1 0, 0\bar{1}, 11\}",
        r"\{(\bar 1, 0), (0, \overline{1}), (1, 1)\}",
        "M = [W, (0, -1), NE]",
        "model: Kreweras",
        r"S(x, y) = \bar x + \bar y + xy.",
    ],
)
def test_step_sets(text):
    assert WalkModel(text) == WalkModel("kreweras")


@pytest.mark.parametrize(
    ("steps", "word"),
    [
        ("W NE QQ", "'QQ'"),
        (r"\leftarrow, \updownarrow", "updownarrow"),
        ("NO, SO", "'NO'"),
        (["W", "\u2194"], "\u2194"),
        ("north east west", "ambiguous"),
        ("x*y - t*(x + y + x^2*y^2)", "kernel"),
    ],
)
def test_an_unknown_step_is_named(steps, word):
    with pytest.raises(ValueError, match=word):
        WalkModel(steps)


@pytest.mark.parametrize(
    "text", ["x*y - z0*(x + y + x^2*y^2)", "1 - (x*y + 1/x + 1/y)/4", "s*(x*y + 1/x + 1/y) - 1"]
)
def test_a_kernel_is_no_step_polynomial(text):
    with pytest.warns(UserWarning, match="kernel"):
        WalkModel(text)
