"""The hypergeometric series that belongs to a model with small steps.

The kernel's curve has the genus 1, and one of its periods is w(t) 2F1(a, b; 1; z(t)). Each family
of curves below has the period 2F1(a, b; 1; z). Comparing the j-invariants gives z, and comparing
the invariants c4 gives the radical w. This only proposes, and so needs no proof.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from ...._arith.quotients import VARIABLE, Quotient
from ...._check.walks.formulas.derivatives import Radical, split
from ...._check.walks.formulas.expressions import Hypergeometric
from ...._check.walks.model import StatedModel
from .writing import powers_of, product_of, size_of

_z = VARIABLE
_HALVES = Fraction(1, 2), Fraction(1, 2)
_QUARTERS = Fraction(1, 4), Fraction(3, 4)
_THIRDS = Fraction(1, 3), Fraction(2, 3)
_TWELFTHS = Fraction(1, 12), Fraction(5, 12)

# The parameters, c4, and the discriminant c4^3 - c6^2.
_FAMILIES = [
    (_HALVES, 1 - _z + _z**2, 27 * _z**2 * (1 - _z) ** 2 / 4),
    (_HALVES, 1 + 14 * _z + _z**2, 108 * _z * (1 - _z) ** 4),
    (_HALVES, 1 - _z + _z**2 / 16, 27 * _z**4 * (1 - _z) / 1024),
    (_QUARTERS, 1 + 3 * _z, 27 * _z * (1 - _z) ** 2),
    (_QUARTERS, 1 - 3 * _z / 4, 27 * _z**2 * (1 - _z) / 64),
    (_THIRDS, 1 + 8 * _z, 64 * _z * (1 - _z) ** 3),
    (_THIRDS, 1 - 8 * _z / 9, 64 * _z**3 * (1 - _z) / 729),
    (_TWELFTHS, _z**0, _z),
]


class Period(NamedTuple):
    """Up to a rational factor, it is the ``radical`` times the ``series``."""

    series: Hypergeometric
    radical: Radical

    def contiguous(self, i: int, j: int, k: int) -> Hypergeometric:
        """Return 2F1(a + i, b + j; 1 + k; z)."""
        a, b = self.series.upper
        return Hypergeometric((a + i, b + j), (Fraction(1 + k),), self.series.argument)


def _in_variable(p: fmpq_poly, variable: fmpq_mpoly) -> fmpq_mpoly:
    return sum((c * variable**k for k, c in enumerate(p.coeffs())), 0 * variable)


def _coefficients(p: fmpq_mpoly, size: int) -> list[fmpq_poly]:
    """Return the polynomials in the second variable that multiply the powers of the first."""
    found = [fmpq_poly() for _ in range(size)]
    for (i, n), c in p.terms():
        found[i][int(n)] = c
    return found


def _invariants(model: StatedModel) -> tuple[fmpq_poly, fmpq_poly]:
    """Return c4 and the discriminant of the quartic whose roots are the branch points."""
    x, t = fmpq_mpoly_ctx.get(("v", 2)).gens()
    *tops, bottom = (q[0] for q in model.in_generator())
    rows = dict.fromkeys((-1, 0, 1), 0 * x)
    for (i, j), top in zip(model.steps, tops):
        rows[j] += top / bottom * x ** (i + 1)
    quartic = (x - t * rows[0]) ** 2 - 4 * t**2 * rows[1] * rows[-1]
    e, d, c, b, a = _coefficients(quartic, 5)
    c4 = 12 * a * e - 3 * b * d + c**2
    c6 = (72 * a * c * e + 9 * b * c * d - 27 * a * d**2 - 27 * e * b**2 - 2 * c**3) / 2
    return c4, c4**3 - c6**2


def _candidates(c4: fmpq_poly, discriminant: fmpq_poly) -> Iterator[Period]:
    z, t = fmpq_mpoly_ctx.get(("v", 2)).gens()
    for upper, own_c4, own_discriminant in _FAMILIES:
        same_j = _in_variable(own_discriminant, z) * _in_variable(c4**3, t)
        same_j -= _in_variable(own_c4**3, z) * _in_variable(discriminant, t)
        for factor, _ in same_j.factor()[1]:
            if factor.degrees()[0] != 1:
                continue
            constant, slope = _coefficients(factor, 2)
            if constant[0] or constant.is_zero():
                continue
            root = Quotient(-constant, slope)
            value = Quotient(0)
            for c in reversed(own_c4.coeffs()):
                value = value * root + Quotient(c)
            _, radical = split(powers_of(value / Quotient(c4), Fraction(1, 4)))
            yield Period(Hypergeometric(upper, (Fraction(1),), product_of(root)), radical)


def periods_of(model: StatedModel) -> list[Period]:
    """Return the ways to write the period, from the one with the shortest argument on."""
    model = model.divided()
    if max(abs(c) for step in model.steps for c in step) > 1:
        return []
    c4, discriminant = _invariants(model)
    if discriminant.is_zero():
        return []
    return sorted(_candidates(c4, discriminant), key=lambda q: size_of(q.series.argument))
