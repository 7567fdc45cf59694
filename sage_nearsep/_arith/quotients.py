"""Polynomials and rational functions in one variable over the rational numbers."""

import math
from collections.abc import Iterable
from fractions import Fraction

from flint import fmpq, fmpq_poly

Coefficients = tuple[int, ...]  # of a polynomial, from the constant term on
VARIABLE = fmpq_poly([0, 1])


def rational(number: Fraction | int) -> fmpq:
    return fmpq(number.numerator, number.denominator)


def as_fraction(number: fmpq) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def polynomial_of(coefficients: Iterable[Fraction | int]) -> fmpq_poly:
    return fmpq_poly([*map(rational, coefficients)])


def without_content(polynomials: Iterable[fmpq_poly]) -> tuple[Coefficients, ...]:
    """Scale polynomials to coprime integer coefficients, of which the last is positive."""
    given = list(polynomials)
    denominator = math.lcm(*(int(p.denom()) for p in given))
    rows = [[int((c * denominator).p) for c in p.coeffs()] for p in given]
    content = math.gcd(*(c for row in rows for c in row))
    content *= 1 if rows[-1][-1] > 0 else -1
    return tuple(tuple(c // content for c in row) for row in rows)


def order_at_zero(p: fmpq_poly) -> int:
    return next(k for k in range(p.length()) if p[k])


def irreducible_factors(p: fmpq_poly) -> list[tuple[fmpq_poly, int]]:
    """Return the factors with their multiplicities. The lowest coefficient of each is 1."""
    factors = sorted(p.factor()[1], key=lambda pair: (pair[0].degree(), pair[0].coeffs()))
    return [(q / q[order_at_zero(q)], k) for q, k in factors]


def greatest_integer_root(p: fmpq_poly) -> int:
    """Return -1 if no root is a greater integer."""
    return max([-1, *(int(root.p) for root, _ in p.roots() if root.q == 1)])


def falling_factorial(k: int) -> fmpq_poly:
    return math.prod((VARIABLE - j for j in range(k)), start=fmpq_poly([1]))


class Quotient:
    """A rational function in lowest terms, with a monic denominator."""

    __slots__ = "bottom", "top"

    def __init__(self, top: fmpq_poly | fmpq | int, bottom: fmpq_poly | int = 1) -> None:
        above, below = fmpq_poly(top), fmpq_poly(bottom)
        common = above.gcd(below) * below.leading_coefficient()
        self.top = above // common
        self.bottom = below // common

    def key(self) -> tuple[tuple[fmpq, ...], ...]:
        """Return a value that can be hashed, and is equal for equal functions."""
        return tuple(self.top.coeffs()), tuple(self.bottom.coeffs())

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __add__(self, other: "Quotient") -> "Quotient":
        top = self.top * other.bottom + other.top * self.bottom
        return Quotient(top, self.bottom * other.bottom)

    def __neg__(self) -> "Quotient":
        return Quotient(-self.top, self.bottom)

    def __sub__(self, other: "Quotient") -> "Quotient":
        return self + -other

    def __mul__(self, other: "Quotient") -> "Quotient":
        return Quotient(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: "Quotient") -> "Quotient":
        return Quotient(self.top * other.bottom, self.bottom * other.top)

    def __pow__(self, exponent: int) -> "Quotient":
        if exponent < 0:
            return Quotient(self.bottom**-exponent, self.top**-exponent)
        return Quotient(self.top**exponent, self.bottom**exponent)

    def derivative(self) -> "Quotient":
        top = self.top.derivative() * self.bottom - self.top * self.bottom.derivative()
        return Quotient(top, self.bottom**2)


def numerators(quotients: Iterable[Quotient]) -> tuple[list[fmpq_poly], fmpq_poly]:
    """Return the numerators over the least common denominator, and that denominator."""
    given = list(quotients)
    common = fmpq_poly([1])
    for q in given:
        common *= q.bottom // q.bottom.gcd(common)
    return [q.top * (common // q.bottom) for q in given], common
