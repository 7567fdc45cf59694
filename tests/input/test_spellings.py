"""Formulas as they are pasted from papers, worksheets and forums."""

import random
import warnings

import pytest
import sage_names as sage

import sage_nearsep
from sage_nearsep import near_separate, walks
from sage_nearsep._input.reading import read
from sage_nearsep._runtime.deadline import Deadline
from sage_nearsep._runtime.sage import QQ, PolynomialRing, latex
from support import KREWERAS, R, degree, lines_of, x, y

S = PolynomialRing(QQ, "x, y, t")


@pytest.mark.filterwarnings("ignore:the triples")
@pytest.mark.parametrize(
    "case", lines_of("inputs.jsonl"), ids=lambda case: str(case["args"][0])[:30]
)
def test_known_inputs(case):
    def call(arguments):
        found = (getattr(sage_nearsep, case["call"], None) or walks.WalkModel)(*arguments)
        return found.kernel() if case["call"] == "WalkModel" else found

    if "error" in case:
        with pytest.raises(ValueError, match=r"foreign|three-dimensional"):
            call(case["args"])
    elif "same_as" in case:
        assert str(call(case["args"])) == str(call(case["same_as"]))
    else:
        found = call(case["args"])
        assert (found and degree(found[0])) == case.get("degree")


def monomial(exponents, power, times):
    return times.join(v if k == 1 else power(v, k) for v, k in zip("xyt", exponents) if k)


SPELLINGS = {
    "pasted": lambda c, e: f"({c})" + monomial(e, "{}^{}".format, ""),
    "maple": lambda c, e: "*".join(filter(None, [f"({c})", monomial(e, "{}^({})".format, "*")])),
    "mathematica": lambda c, e: f"({c.numer()} {monomial(e, '{}^{}'.format, ' ')})/{c.denom()}",
    "python": lambda c, e: "*".join(filter(None, [f"({c})", monomial(e, "{}**{}".format, "*")])),
    "latex": lambda c, e: (
        rf"\frac{{{c.numer()}}}{{{c.denom()}}}\," + monomial(e, "{}^{{{}}}".format, r" \cdot ")
    ),
    "bars": lambda c, e: (
        rf"\left({c}\right) \bar{{x}} \overline y x y" + monomial(e, "{}^{{{}}}".format, "")
    ),
}


def read_back(text):
    ring, (fraction, _) = read([text, "t"], "x y", Deadline.current())
    top, bottom = (S(q.dict()) for q in fraction)
    assert ring.names.parameters == ("t",)
    return top / bottom


@pytest.mark.parametrize("spelling", [*SPELLINGS, "sage", "sage's latex"])
def test_random_polynomials_read_back(spelling):
    rng = random.Random(spelling)
    for _ in range(40):
        support = [tuple(rng.choice([0, 1, 1, 2, 12]) for _ in range(3)) for _ in range(5)]
        p = S(
            {e: QQ((rng.randint(1, 30) * rng.choice([-1, 1]), rng.randint(1, 4))) for e in support}
        )
        if spelling in SPELLINGS:
            text = " + ".join(SPELLINGS[spelling](c, e) for e, c in p.dict().items())
        else:
            p /= S.gen(0) + S.gen(2) * S.gen(1) + 1
            text = str(p if spelling == "sage" else latex(p))
        assert read_back(text) == p, text


@pytest.mark.parametrize(
    "p", ["x^2 + sqrt(2)*x*y + y^2 - sqrt(2)", "x^2 - I*y", "x*y - alpha*(x + y + x^2*y^2)"]
)
def test_own_latex_reads_back(p):
    problem = sage_nearsep.NearSeparationProblem(p, "x y")
    assert tuple(str(latex(h)) for h in problem.generator()) in problem


def test_a_doubtful_product_is_pointed_out():
    with pytest.warns(UserWarning, match="ax is read as one parameter"):
        near_separate("ax^2*x + y", "x y")
    u, v, w = PolynomialRing(QQ, "x, y, xy").gens()
    assert near_separate(u**2 + 3 * w + v**2, "x y") is not None


@pytest.mark.parametrize(
    "text, plain, message",
    [
        ("x/2y + x + 1", "x*y/2 + x + 1", "divisor ends after /2,"),
        ("1/2x + y", "1/2 x + y", "divisor ends after /2,"),
        ("1/x y + x", "1/x*y + x", "divisor ends after /x,"),
        ("1/(x + 1)(y + 1) + x", "(y + 1)/(x + 1) + x", r"divisor ends after /\(x \+ 1\),"),
        ("$x^12 + y$", "$x^{12} + y$", r"\^12 is read as \^\{12\}"),
    ],
)
def test_a_doubtful_reach_is_pointed_out(text, plain, message):
    with pytest.warns(UserWarning, match=message):
        found = near_separate(text, "x y")
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        assert found == near_separate(plain, "x y")


def test_a_lost_superscript_is_pointed_out():
    with pytest.warns(UserWarning, match=r"for a power, write x\^2"):
        near_separate("x2 + x + y", "x y")
    with pytest.warns(UserWarning, match=r"for a power, write x\^12"):
        near_separate("x12 + x + y", "x y")
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        assert near_separate("(x - x1)*(x - x2) + y", "x y") is not None


def test_sage_objects():
    expected = str(near_separate(KREWERAS))
    assert str(near_separate(R.ideal(KREWERAS))) == expected
    u, v = sage.SR["x, y"].gens()
    f, _ = near_separate(u * v - u - v - u**2 * v**2)
    assert str(f) == "(x^3 + x - 1)/x^2"
    with pytest.raises(ValueError, match="not principal"):
        near_separate(R.ideal(x, y))
    with pytest.raises(TypeError, match="quotient ring"):
        near_separate(R.quotient(R.ideal(KREWERAS)).gen(0))


def test_plane_curve():
    constructor = pytest.importorskip("sage.schemes.curves.constructor")
    assert near_separate(constructor.Curve(KREWERAS)) == near_separate(KREWERAS)


@pytest.mark.parametrize(
    "text",
    [
        pytest.param(r"\frac{" * 300 + "x" + "}{y}" * 300, id="fractions"),
        pytest.param("{" * 300 + r"x \cdot y" + "}" * 300, id="braces"),
        "x^{100000} - y",
        "x - cos(Pi/10007)*y",
        "x - RootOf(_Z^999 - 2)*y",
        "x - t^(1/17)*y",
    ],
)
def test_limits_hold_for_each_spelling(text):
    with pytest.raises(ValueError, match="too large"):
        near_separate(text)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_fuzzed_text_raises_only_the_documented_errors():
    rng, outcomes = random.Random(0), set()
    pieces = [*"xyt20+-*/^(){}[],;=$_I", "xy", "Pi", "_Z", "sqrt(", "cos(", "RootOf("]
    pieces += [r"\frac", r"\sqrt", r"\bar"]
    for _ in range(3000):
        text = rng.choice(["", " "]).join(rng.choices(pieces, k=rng.randint(1, 8)))
        try:
            outcomes.add(bool(read([text], "x y", Deadline.current())))
        except (TypeError, ValueError) as error:
            assert len(str(error)) > 15, text
            outcomes.add(False)
    assert outcomes == {True, False}
