"""Real algebraic numbers, and exact tests on the polynomials in one of them."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, fmpq, fmpq_poly

from .failures import require
from .meter import Meter
from .precision import precision
from .roots import real_root, real_roots, value_at

_KNOWN_BITS = 100  # on which the two bounds of a number agree, so that its digits can be printed


def to_flint(number: Fraction) -> fmpq:
    return fmpq(number.numerator, number.denominator)


@dataclass(frozen=True)
class RealAlgebraic:
    """The one root of an integer polynomial between two close bounds.

    If the polynomial is linear, both bounds are its root.
    """

    polynomial: tuple[int, ...]
    low: Fraction
    high: Fraction

    def ball(self) -> arb:
        """Return a ball round both bounds, at the current precision."""
        return arb(to_flint(self.low)).union(arb(to_flint(self.high)))

    def refined(self, bits: int) -> arb:
        """Return a ball round the number that has at least so many right bits."""
        for factor in (2**k for k in itertools.count()):
            with precision(factor * bits):
                roots = real_roots(self.polynomial, factor * bits)
                near = [root for root in roots if root.overlaps(self.ball())]
            require(near, "the bounds hold no root")
            if len(near) == 1:
                break
        return near[0]


class RealExtension:
    """The polynomials in z, where z is the real root of a polynomial that has a given position.

    That polynomial need not be irreducible. So a remainder 0 proves that a value is 0, and only a
    ball proves that a value is not.
    """

    def __init__(self, polynomial: tuple[int, ...], position: int, bits: int, meter: Meter) -> None:
        self.modulus = fmpq_poly(list(polynomial))
        self.bits = bits
        self._z = real_root(polynomial, position, bits)
        self._meter = meter

    def ball(self, top: fmpq_poly, bottom: fmpq_poly | None = None) -> arb:
        """Return a ball round the value at z of a polynomial, or of a quotient of two."""
        with precision(self.bits):
            value = value_at(top, self._z)
            return value if bottom is None else value / value_at(bottom, self._z)

    def is_zero(self, element: fmpq_poly) -> bool:
        return (element % self.modulus).is_zero()

    def is_root(self, polynomial: Sequence[int], top: fmpq_poly, bottom: fmpq_poly) -> bool:
        """Whether a polynomial vanishes at top/bottom, by Horner's rule without any division."""
        modulus = self.modulus
        top, bottom = top % modulus, bottom % modulus
        height = max(q.numer().height_bits() + q.denom().bit_length() for q in (top, bottom))
        height += max(c.bit_length() for c in polynomial)
        self._meter.spend(len(polynomial) ** 2 * len(modulus) ** 2 * (1 + height / 8))
        total, power = fmpq_poly(), modulus**0
        for c in reversed(polynomial):
            total = (total * top + c * power) % modulus
            power = power * bottom % modulus
        return total.is_zero()

    def check_value(
        self, number: RealAlgebraic, top: fmpq_poly, bottom: fmpq_poly, name: str
    ) -> None:
        """The stated number, whose name is for the messages, is the value of top/bottom at z."""
        coefficients, low, high = number.polynomial, number.low, number.high
        require(coefficients[1:] and coefficients[-1], f"the polynomial of {name} is ill-formed")
        width = 0 if len(coefficients) == 2 else abs(low) / 2**_KNOWN_BITS
        require(0 <= high - low <= width, f"the bounds of {name} are not close")

        # The value is a root, and a root lies between the bounds.
        require(self.is_root(coefficients, top, bottom), f"{name} is no root of its polynomial")
        p = fmpq_poly(list(coefficients))
        words = (low.denominator * high.denominator * (1 + int(abs(low)))).bit_length() / 64
        self._meter.spend((len(coefficients) * (1 + words)) ** 2)
        has_root = p(to_flint(low)) * p(to_flint(high)) <= 0
        require(has_root, f"the bounds of {name} hold no root")

        # They are the same root, since the polynomial is monotonic from the one to the other.
        with precision(self.bits):
            value = self.ball(top, bottom)
            slope = value_at(p.derivative(), value.union(number.ball()))
            is_same = value.is_finite() and abs(slope) > 0
        require(is_same, f"{name} is another root of its polynomial")
