"""Large divisions go through one variable, where a false quotient can appear."""

import random

import pytest

from sage_nearsep._arith import field
from sage_nearsep._arith.field import FlintField
from sage_nearsep._arith.places import RATIONALS

K = FlintField(RATIONALS, 0)
x, y, _ = K.ring.gens()


def draw(rng, m, n):
    return K.ring.from_dict(
        {(i, j, 0): rng.randint(1, 99) for i in range(m + 1) for j in range(n + 1)}
    )


@pytest.mark.parametrize("m, n", [(45, 45), (20, 110), (2000, 0), (0, 2000)])
def test_a_large_quotient_is_exact(m, n, monkeypatch):
    rng, calls, packed = random.Random(m), [], field._divide_packed
    monkeypatch.setattr(field, "_divide_packed", lambda *pair: calls.append(1) or packed(*pair))
    quotient, divisor = draw(rng, m, n) / -7, draw(rng, m, n) * 6 / 5
    assert K.quotient(quotient * divisor, divisor) == quotient and calls
    assert packed(quotient * divisor + 1, divisor) is None


def test_a_division_that_works_only_in_one_variable_fails():
    # With x = y^2, the polynomial x - 1 becomes a multiple of y - 1.
    assert field._divide_packed((x - 1) * (y + 2), y - 1) is None
    assert field._divide_packed((x - 1) * (y + 2), y + 2) == x - 1
