"""Intersections of fields of rational functions."""

import random

import pytest

from sage_nearsep import intersect_fields
from sage_nearsep._runtime.sage import NumberField
from support import degree, random_function, z


@pytest.mark.parametrize(
    ("u", "v", "w"),
    [
        (z**2, z**3, z**6),
        (z**4, z**6, z**12),
        (z**2, z + 1 / z, z**2 + z**-2),
        (z**3 + 1, 1 / z**3, z**3),
        (z, z**2 + z, z**2 + z),
    ],
)
def test_known_intersections(u, v, w):
    found = intersect_fields(u, v, details=True)
    assert found.generator == found.in_u(u) == found.in_v(v) == w == intersect_fields(u, v)
    assert found.certificate.verify()


def test_trivial_intersection_has_a_proof():
    found = intersect_fields(z**2, z**2 + z, details=True)
    assert found.generator is None and intersect_fields(z**2, z**2 + z) is None
    assert found.certificate.verify("(y - x)^2 - x")
    assert intersect_fields(z**2, 5) is None and intersect_fields(0, 1) is None


@pytest.mark.parametrize("seed", range(5))
def test_common_inner_function(seed):
    a, b = random_function(random.Random(seed), 2)
    u, v = (a / b) ** 2, (a / b) ** 3
    w, in_u, in_v, _ = intersect_fields(u, v, details=True)
    assert degree(w) == 12 and in_u(u) == in_v(v) == w


def test_other_fields():
    field = NumberField(z**2 + z + 1, "w")
    s = field["s"].gen()
    assert intersect_fields(s + 1 / s, s + field.gen() / s) == s**3 + s**-3
    assert str(intersect_fields("z^2", "z + t/z", "z")) == "(z^4 + t^2)/z^2"


def test_two_variables_are_refused():
    with pytest.raises(ValueError, match="ambiguous"):
        intersect_fields("z^2", "w^3")
