"""Decouplings on lines and on curves of two rotations, where loops modulo primes show nothing."""

import random

import pytest

from sage_nearsep import decouple, decoupling_certificate
from sage_nearsep._check.curve import StatedCurve
from sage_nearsep._input.reading import read_decoupling
from sage_nearsep._runtime.deadline import Deadline
from sage_nearsep._search.decoupling import paths
from support import R, data_of, flaw, fraction, planted_function, x, y

CASES = [
    ("x/y", "x^2 + 3*x*y + y^2"),
    ("x*y", "x^3 - x*y^2 + 3*y^3"),
    ("1/(x + y)", "(x - y)*(x - y + 1)"),
    ("x*y", "(x + y)*(x^2 - 2*x*y + 3*y^2)"),
    ("1/(x*y)", "(x + y - 1)*(x + y + 1)"),
    ("x*y/(x + 1)", "y^3 - x^2 + 3*x*y + x"),
    ("x*y/(x + 1)", "3*x^3 + 3*x^2*y + x*y^2 + y^2"),
    ("x/y", "x^2 + w*x*y + y^2"),
    ("x/y", "x^2 + sqrt(7)*x*y + y^2"),
    ("x*y", "81*x^2*y^2 - 450*x^2*y - 72*x*y^2 + 625*x^2 - 200*x*y + 16*y^2"),
    ("1/(x^2 + y)", "(x^2 - y)*(x^2 - y + 1)"),
]


@pytest.mark.parametrize("r, p", CASES)
def test_refuted(r, p):
    certificate = decoupling_certificate(r, p, "x y")
    assert certificate.claim() == "does not decouple" and certificate.verify(p, "x y", r=r)
    assert "does not decouple" in " ".join(repr(certificate).split())


@pytest.mark.parametrize("p", [p for _, p in CASES[:7]])
def test_no_path_refutes_a_function_that_decouples(p):
    r = planted_function(random.Random(p), R(p))
    _, _, curve, (function,) = read_decoupling(r, p, "x y", Deadline.current())
    terms = tuple(curve.field.to_terms(*function))
    assert paths.search(StatedCurve(curve.field.flint, curve.terms, None, terms)) is None


@pytest.mark.parametrize(
    "case, decoupling, reason",
    [
        (0, x / y + y / x, "constant term"),
        (1, x**2 - y, "is 0"),
        (2, 1 / x - 1 / (y + 3), "cancel"),
    ],
)
def test_false_claims(case, decoupling, reason):
    r, p = CASES[case]
    data = data_of(decoupling_certificate(r, p))
    assert data["kind"] == "moving-path" and decouple(decoupling, p)
    assert reason in flaw(data | {"r": fraction(R.fraction_field()(decoupling))})
    functions, one = data["proof"]["functions"], [[1, 0, 0, 0]]
    assert "not on the curve" in flaw(data, functions=[functions[0], [[[1, 2, 0, 0]], one]])
    assert flaw(data, end=[[[1, 1, 0, 0], [2, 0, 0, 0]], one])
    assert "constant" in flaw(data, functions=[[one, one]] * 2)
    assert "reducible" in flaw(data, extension=[[1, 0, 2, 0], [-1, 0, 0, 0]])
    assert "embedded" in flaw(data, generator=[one, one])
