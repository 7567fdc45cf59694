"""Three kinds of numbers with +, - and *, so that one formula can be evaluated in each.

An ``Exact`` number is a fraction, perhaps in an algebraic extension of K. A ``Ball`` is a Laurent
series in t that is known up to some order. A ``Jet`` carries derivatives along with a value.
"""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from .factoring import normalized
from .failures import require
from .field import FlintField, Polynomial
from .terms import X

Element: TypeAlias = Any  # one of the classes below, or anything else with +, - and *


class Arithmetic:
    """Turns the elements of K into numbers of one kind."""

    def __init__(
        self, field: FlintField, scalar: Callable[[Polynomial, Polynomial], Element]
    ) -> None:
        self.field, self.scalar = field, scalar
        self.number = functools.cache(self._number)
        self.zero, self.one = self.number(0), self.number(1)

    def _number(self, top: int, bottom: int = 1) -> Element:
        return self.scalar(self.field.ring.constant(top), self.field.ring.constant(bottom))

    def power(self, base: Element, exponent: int) -> Element:
        return functools.reduce(lambda a, b: a * b, [base] * exponent, self.one)

    def horner(self, coefficients: Sequence[Element], point: Element) -> Element:
        return functools.reduce(
            lambda total, c: total * point + c, reversed(coefficients), self.zero
        )


class Exact:
    """A polynomial over a denominator in the parameters alone."""

    def __init__(
        self, top: Polynomial, bottom: Polynomial, reduce: Callable[[Polynomial], Polynomial]
    ) -> None:
        common = bottom if bottom.is_constant() else top.gcd(bottom)
        self.top, self.bottom, self._reduce = top / common, bottom / common, reduce

    def __add__(self, other: "Exact") -> "Exact":
        common = self.bottom.gcd(other.bottom)
        left, right = other.bottom / common, self.bottom / common
        return Exact(self.top * left + other.top * right, self.bottom * left, self._reduce)

    def __sub__(self, other: "Exact") -> "Exact":
        return self + Exact(-other.top, other.bottom, self._reduce)

    def __mul__(self, other: "Exact") -> "Exact":
        return Exact(self._reduce(self.top * other.top), self.bottom * other.bottom, self._reduce)


def exact_arithmetic(field: FlintField, monic: Polynomial | None = None) -> Arithmetic:
    """Return the arithmetic of polynomials over K, perhaps modulo a monic polynomial in x."""

    def reduce(p: Polynomial) -> Polynomial:
        return field.reduce(p if monic is None else p % monic)

    def scalar(top: Polynomial, bottom: Polynomial) -> Exact:
        require(not bottom.is_zero() and bottom.degrees()[X] == 0, "a denominator is no unit")
        top, bottom = normalized(field, top, bottom)
        return Exact(reduce(top), bottom, reduce)

    return Arithmetic(field, scalar)


def order_in(p: Polynomial, variable: int) -> int:
    """Return the least exponent of a variable in a non-zero polynomial."""
    return int(p.term_content().degrees()[variable])


def unit_inverse(
    field: FlintField, unit: Polynomial, variables: Sequence[int], size: int
) -> Polynomial:
    """Return the inverse of a power series modulo a power of each variable, by Newton's method."""
    constant = unit.subs(dict.fromkeys(variables, 0))
    inverse, norm = normalized(field, constant**0, constant)
    inverse /= norm.leading_coefficient()
    degree = 1  # the total degree below which the inverse is right
    while degree < size * len(variables):
        degree *= 2
        bound = min(degree, size)
        error = truncated(
            field,
            field.product(truncated(field, unit, variables, bound), inverse),
            variables,
            bound,
        )
        inverse = truncated(field, field.product(inverse, 2 - error), variables, bound)
    return inverse


def truncated(field: FlintField, p: Polynomial, variables: Sequence[int], size: int) -> Polynomial:
    for variable in variables:
        p %= field.ring.gen(variable) ** max(size, 0)
    return p


class Ball:
    """The series t^order * digits + O(t^precision), for a field whose only parameter is t.

    Unless the digits are 0, their constant term is not, and every member of the ball has that
    order.
    """

    TIME = 3  # the position of t

    def __init__(self, field: FlintField, digits: Polynomial, shift: int, precision: int) -> None:
        digits = truncated(field, digits, [self.TIME], precision - shift)
        zeros = precision - shift if digits.is_zero() else order_in(digits, self.TIME)
        self._field, self.order, self.precision = field, shift + zeros, precision
        self.digits = digits if digits.is_zero() else digits / self._power(zeros)

    def _power(self, exponent: int) -> Polynomial:
        return self._field.ring.gen(self.TIME) ** exponent

    def excludes_zero(self) -> bool:
        return not self.digits.is_zero()

    def at_precision(self, precision: int) -> "Ball":
        """Return the ball round the same centre with another radius."""
        return Ball(self._field, self.digits, self.order, precision)

    def __add__(self, other: "Ball") -> "Ball":
        low = min(self.order, other.order)
        a, b = (q.digits * self._power(q.order - low) for q in (self, other))
        return Ball(self._field, a + b, low, min(self.precision, other.precision))

    def __sub__(self, other: "Ball") -> "Ball":
        return self + -other

    def __neg__(self) -> "Ball":
        return Ball(self._field, -self.digits, self.order, self.precision)

    def __mul__(self, other: "Ball") -> "Ball":
        precision = min(self.order + other.precision, other.order + self.precision)
        digits = self._field.reduce(self.digits * other.digits)
        return Ball(self._field, digits, self.order + other.order, precision)

    def inverse(self) -> "Ball":
        require(self.excludes_zero(), "the precision does not show that a series is not 0")
        size = self.precision - self.order
        digits = unit_inverse(self._field, self.digits, [self.TIME], size)
        return Ball(self._field, digits, -self.order, size - self.order)


def ball_arithmetic(field: FlintField, digits: int) -> Arithmetic:
    """Return the arithmetic in which an element of K is known to so many digits."""

    def ball(p: Polynomial) -> Ball:
        return Ball(field, p, 0, 10**9 if p.is_zero() else order_in(p, Ball.TIME) + digits)

    return Arithmetic(field, lambda top, bottom: ball(top) * ball(bottom).inverse())


@dataclass(frozen=True)
class Jet:
    """A value with its partial derivatives. A constant has none.

    On balls, these enclose the slopes too: F(p) - F(q) is the sum of slopes[k] * (p_k - q_k), for
    some members of the slopes, if p and q lie in the balls of the variables.
    """

    value: Element
    slopes: dict[int, Element]

    def __add__(self, other: "Jet") -> "Jet":
        slopes = dict(self.slopes)
        for k, slope in other.slopes.items():
            slopes[k] = slopes[k] + slope if k in slopes else slope
        return Jet(self.value + other.value, slopes)

    def __sub__(self, other: "Jet") -> "Jet":
        return self + Jet(-other.value, {k: -q for k, q in other.slopes.items()})

    def __mul__(self, other: "Jet") -> "Jet":
        slopes = {k: slope * other.value for k, slope in self.slopes.items()}
        for k, slope in other.slopes.items():
            slopes[k] = slopes[k] + self.value * slope if k in slopes else self.value * slope
        return Jet(self.value * other.value, slopes)


def jet_arithmetic(base: Arithmetic) -> Arithmetic:
    return Arithmetic(base.field, lambda top, bottom: Jet(base.scalar(top, bottom), {}))


def determinant(rows: Sequence[dict[int, Element]], base: Arithmetic) -> Element:
    """Return the determinant of a square matrix with sparse rows, by expansion and without
    division.
    """
    minors = {frozenset[int](): base.one}
    for row in rows:
        wider: dict[frozenset[int], Element] = {}
        for columns, minor in minors.items():
            for k in row.keys() - columns:
                term = row[k] * (-minor if sum(j > k for j in columns) % 2 else minor)
                key = columns | {k}
                wider[key] = wider[key] + term if key in wider else term
        minors = wider
    return next(iter(minors.values()), base.zero)
