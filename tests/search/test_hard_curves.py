"""Curves made of pieces of finite order, on which short loops prove nothing."""

import random

import pytest

from sage_nearsep import PoleOrbit, intersect_fields, near_separate, separated_polynomials
from sage_nearsep._runtime.sage import QQ, PolynomialRing
from sage_nearsep._search.separation import loops
from support import HUNTED, R, fresh, is_curve, x, y, z


@pytest.mark.parametrize(("m", "n"), [(3, 4), (7, 11), (11, 13), (23, 29)])
def test_two_rotations(m, n):
    assert intersect_fields(z**m, (z + 1) ** n) is None


def test_two_rotations_after_moebius_changes():
    w = (2 * z + 1) / (z - 3)
    assert intersect_fields(1 / (w**7 - 2), ((w + 1) ** 11 + 1) / ((w + 1) ** 11 - 5)) is None


def test_separated_polynomials_needs_no_loop(monkeypatch):
    monkeypatch.setattr(loops, "search", lambda *_: (1000.0 for _ in iter(int, 1)))
    ring = PolynomialRing(QQ, "x, y, w")
    u, v, w = ring.gens()
    p = R((w**7 - u).resultant((w + 1) ** 11 - v, w))
    assert separated_polynomials(p) == []
    assert fresh(p).certificate()._record.proof.kind == "degree-bound"


@pytest.mark.parametrize(
    ("p", "start"),
    [
        ((x - y) * (x**2 - y), 1),
        ((x - y) * (x**3 - y), -1),
        ((x - y) * (x + y) * (x + y - 1), "1/3"),
        ((x - y) * (x + y) * (x + y - 1), 0),
        ((x - y) * (x + y) * (x + y - 5), "2/7"),
    ],
)
def test_orbits_through_singular_points(p, start):
    orbit = PoleOrbit(p, start)
    assert not orbit.is_finite() and orbit.certificate().verify(p)


@pytest.mark.parametrize("family", HUNTED)
@pytest.mark.sweep
def test_hunted_families_are_decided(family):
    for seed in range(12):
        p = HUNTED[family](random.Random(seed))
        if is_curve(p):
            pair = near_separate(p)
            assert pair is None or p.divides((pair[0] - pair[1]).numerator())


def test_exponents_beyond_sixteen_bits():
    assert str(intersect_fields("t^512*z", "z^129 + z", "z")) == "z^129 + z"
