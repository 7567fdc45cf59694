"""Real algebraic numbers as plain data, which a forked step can return."""

import itertools
from fractions import Fraction
from typing import NamedTuple

from flint import arb, fmpq, fmpq_mat, fmpq_poly

from .._arith.precision import precision
from .._arith.roots import bounds, real_root, real_roots, value_at
from .._runtime.sage import AA, QQ, PolynomialRing, Scalar

from sage.rings.real_mpfi import RealIntervalField

_BITS = 200  # of relative precision


class RealAlgebraic(NamedTuple):
    """The one root of an irreducible integer polynomial between two close bounds."""

    polynomial: tuple[int, ...]
    low: Fraction
    high: Fraction

    @classmethod
    def quotient(
        cls, top: fmpq_poly, bottom: fmpq_poly, polynomial: tuple[int, ...], position: int
    ) -> "RealAlgebraic":
        """Return top/bottom at a real root of an irreducible polynomial."""
        modulus = fmpq_poly(list(polynomial))
        element, size = top * (bottom % modulus).xgcd(modulus)[1] % modulus, modulus.degree()
        if element.degree() <= 0:
            value = Fraction(int(element[0].p), int(element[0].q))
            return cls((-value.numerator, value.denominator), value, value)
        products = [element.left_shift(k) % modulus for k in range(size)]
        minimal = fmpq_mat([[q[k] for k in range(size)] for q in products]).minpoly()
        for bits in (2 * _BITS << k for k in itertools.count()):
            with precision(bits):
                ball = value_at(element, real_root(polynomial, position, bits))
                # Where the derivative has no zero, the polynomial has only one.
                is_isolated = not value_at(minimal.derivative(), ball).contains(0)
            if is_isolated and ball.rel_accuracy_bits() > _BITS:
                break
        return cls(tuple(map(int, minimal.numer().coeffs())), *bounds(ball))

    @classmethod
    def root(cls, polynomial: tuple[int, ...], position: int) -> "RealAlgebraic":
        """Return the real root of an irreducible polynomial that has this position."""
        return cls.quotient(fmpq_poly([0, 1]), fmpq_poly([1]), polynomial, position)

    @classmethod
    def of(cls, number: Scalar) -> "RealAlgebraic":
        """Return an element of Sage's AA."""
        minimal = number.minpoly()
        position = sorted(minimal.roots(AA, multiplicities=False)).index(number)
        return cls.root(tuple(map(int, minimal * minimal.denominator())), position)

    def refined(self, bits: int) -> arb:
        """Return a narrower ball than the bounds give."""
        roots = real_roots(self.polynomial, bits)
        return min(roots, key=lambda root: abs(root - self.ball()).mid())

    def ball(self) -> arb:
        low, high = (arb(fmpq(q.numerator, q.denominator)) for q in (self.low, self.high))
        return low.union(high)

    def in_sage(self) -> Scalar:
        """Return the number in QQ or in AA."""
        low, high = (QQ((q.numerator, q.denominator)) for q in (self.low, self.high))
        if len(self.polynomial) == 2:
            return low
        interval = RealIntervalField(64 + max(low.height(), high.height()).nbits())(low, high)
        return AA.polynomial_root(PolynomialRing(QQ, "x")(list(self.polynomial)), interval)
