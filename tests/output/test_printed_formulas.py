"""A closed form is read back from its printed text, and expanded by Sage's own series."""

import re

import pytest

from sage_nearsep._runtime.sage import QQ
from sage_nearsep.walks import WalkModel

from sage.rings.laurent_series_ring import LaurentSeriesRing

SIZE = 40
SERIES = LaurentSeriesRing(QQ, "t", default_prec=SIZE)


def power(base, exponent):
    if exponent.denominator() == 1:
        return base ** int(exponent)
    return SERIES((base.power_series().log(SIZE) * exponent).exp(SIZE))


def hypergeom(upper, lower, z):
    total, term = SERIES(0), SERIES(1).add_bigoh(SIZE)
    for k in range(SIZE):
        total += term
        term *= z / (k + 1)
        for u in upper:
            term *= u + k
        for v in lower:
            term /= v + k
    return total


def with_powers(text):
    """Write (p)^(e) as power((p), e). Such a base holds no further brackets."""
    return re.sub(r"(\([^()]*\))\^\((\d+/\d+)\)", r"power(\1, \2)", text).replace("^", "**")


def expanded(text):
    formula, _, definition = " ".join(text.split()).partition(" where ")
    formula = re.sub(r"z\(\w\)", f"({definition[7:].rstrip('.')})", formula.rstrip(",."))
    formula = re.sub(r"\dF\d\(([^;]*); ([^;]*);", r"hypergeom([\1], [\2],", formula)
    formula = re.sub(r", \w=0\.\.\w\)", ")", formula)
    formula = re.sub(r" d[uvws]\b", ")", re.sub(r"Integral_\{.*?\} ", "Int(", formula))
    names = dict.fromkeys("txuvws", SERIES.gen()) | {
        "QQ": QQ,
        "power": power,
        "hypergeom": hypergeom,
        "sqrt": lambda base: power(base, QQ((1, 2))),
        "Int": lambda integrand: SERIES(integrand).integral(),
    }
    series = eval(re.sub(r"\d+", r"QQ(\g<0>)", with_powers(formula)), names)
    assert series.valuation() >= 0 and series.prec() > 12
    return [series[n] for n in range(12)]


@pytest.mark.parametrize(
    "steps, end",
    [
        ("tandem", None),
        ("N NE S NW", (0, 0)),
        ("N SE SW", None),
        ("N NE E SE S SW W NW", "x-axis"),
        *(
            pytest.param(steps, end, marks=pytest.mark.sweep)
            for steps in ("W SE NE", "NE E S W NW", "N NE SE S SW NW", "N E SE S W NW", "E SW W NW")
            for end in ((0, 0), (1, 0), "y-axis", None)
        ),
    ],
    ids=str,
)
def test_the_text_has_the_counts(steps, end):
    model = WalkModel(steps)
    text = str(model.closed_form(end, timeout=None)).split("\nHere")[0].removeprefix("Q =")
    assert expanded(text) == model.count(11, end)

    entry = model.oeis_entry(end, timeout=None)
    terms = [*map(int, entry.split("DATA\n")[1].split("\n")[0].split(", "))]
    ((left, formula),) = re.findall(r"^(G\.f\.:|Sum_\S* \S* =) (.*)$", entry, re.MULTILINE)
    assert expanded(formula) == (terms[:12] if left == "G.f.:" else model.count(11, end))
