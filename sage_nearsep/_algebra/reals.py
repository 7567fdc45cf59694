"""Find the plain form of a real algebraic number, and convert that form to Sage's."""

import itertools
from fractions import Fraction

from flint import fmpq_mat, fmpq_poly

from .._arith.precision import precision
from .._arith.reals import RealAlgebraic
from .._arith.roots import bounds, real_root, value_at
from .._runtime.sage import AA, QQ, PolynomialRing, Scalar

from sage.rings.real_mpfi import RealIntervalField

_BITS = 200  # of relative precision


def quotient_at_root(
    top: fmpq_poly, bottom: fmpq_poly, polynomial: tuple[int, ...], position: int
) -> RealAlgebraic:
    """Return top/bottom at the real root of an irreducible polynomial that has this position."""
    modulus = fmpq_poly(list(polynomial))
    element = top * (bottom % modulus).xgcd(modulus)[1] % modulus
    if element.degree() <= 0:
        value = Fraction(int(element[0].p), int(element[0].q))
        return RealAlgebraic((-value.numerator, value.denominator), value, value)
    size = modulus.degree()
    products = [element.left_shift(k) % modulus for k in range(size)]
    minimal = fmpq_mat([[q[k] for k in range(size)] for q in products]).minpoly()
    for bits in (2 * _BITS << k for k in itertools.count()):
        with precision(bits):
            ball = value_at(element, real_root(polynomial, position, bits))
            # Where the derivative has no zero, the polynomial has only one. The check of the
            # number takes a somewhat wider ball.
            wider = ball + 64 * (ball - ball)
            is_isolated = not value_at(minimal.derivative(), wider).contains(0)
        if is_isolated and ball.rel_accuracy_bits() > _BITS:
            break
    return RealAlgebraic(tuple(map(int, minimal.numer().coeffs())), *bounds(ball))


def root_at(polynomial: tuple[int, ...], position: int) -> RealAlgebraic:
    """Return the real root of an irreducible polynomial that has this position."""
    return quotient_at_root(fmpq_poly([0, 1]), fmpq_poly([1]), polynomial, position)


def rational_in_sage(number: Fraction) -> Scalar:
    return QQ((number.numerator, number.denominator))


def real_in_sage(number: RealAlgebraic) -> Scalar:
    """Return the number in QQ or in AA."""
    low, high = rational_in_sage(number.low), rational_in_sage(number.high)
    if len(number.polynomial) == 2:
        return low
    interval = RealIntervalField(64 + max(low.height(), high.height()).nbits())(low, high)
    return AA.polynomial_root(PolynomialRing(QQ, "x")(list(number.polynomial)), interval)
