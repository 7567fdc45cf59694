"""Three kinds of numbers with +, - and *, so that one formula can be evaluated in each.

An ``Exact`` number is a fraction, perhaps in an algebraic extension of K. A ``Ball`` is a Laurent
series in t that is known up to some order. A ``Jet`` carries derivatives along with a value.
"""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from .factoring import normalized
from .failures import require
from .field import FlintField, Polynomial, degree
from .terms import X, Y

Element = TypeVar("Element", bound="RingElement")


class RingElement(Protocol):
    """What a formula may do with its numbers, which are all of one kind."""

    def __add__(self: Element, other: Element, /) -> Element: ...
    def __sub__(self: Element, other: Element, /) -> Element: ...
    def __mul__(self: Element, other: Element, /) -> Element: ...
    def __neg__(self: Element) -> Element: ...


class Arithmetic(Generic[Element]):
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
    """A fraction. The function ``fraction`` makes the results, and keeps them small."""

    def __init__(
        self,
        top: Polynomial,
        bottom: Polynomial,
        fraction: Callable[[Polynomial, Polynomial], "Exact"],
    ) -> None:
        common = bottom if bottom.is_constant() else top.gcd(bottom)
        self.top, self.bottom, self._fraction = top / common, bottom / common, fraction

    def __add__(self, other: "Exact") -> "Exact":
        common = self.bottom.gcd(other.bottom)
        left, right = other.bottom / common, self.bottom / common
        return self._fraction(self.top * left + other.top * right, self.bottom * left)

    def __sub__(self, other: "Exact") -> "Exact":
        return self + -other

    def __neg__(self) -> "Exact":
        return Exact(-self.top, self.bottom, self._fraction)

    def __mul__(self, other: "Exact") -> "Exact":
        return self._fraction(self.top * other.top, self.bottom * other.bottom)


def exact_arithmetic(field: FlintField, extension: Polynomial | None = None) -> Arithmetic[Exact]:
    """Return the arithmetic of polynomials over K, or that in which x is a root of the extension.

    With an extension, a denominator may involve y, which stands for the derivative of the
    extension. A result is 0 at the root if the extension divides its numerator.
    """
    modulus = None if extension is None else normalized(field, extension)[0]

    def fraction(top: Polynomial, bottom: Polynomial) -> Exact:
        if extension is not None and degree(top, Y) > 0:
            slope = extension.derivative(X)
            top = field.homogeneous_value(field.coefficients(top, Y), (slope, slope**0))
        # Beside such a denominator, a remainder saves little and takes ten times as long.
        if modulus is not None and degree(bottom, Y) == 0:
            excess = degree(top, X) - degree(modulus, X) + 1
            scale = field.leading(modulus, X) ** max(excess, 0)
            top, bottom = top * scale % modulus, bottom * scale
        return Exact(field.reduce(top), bottom, fraction)

    def scalar(top: Polynomial, bottom: Polynomial) -> Exact:
        require(not bottom.is_zero() and bottom.degrees()[X] == 0, "a denominator is no unit")
        top, bottom = normalized(field, top, bottom)
        return fraction(top, bottom)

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
    known = 1  # the total degree below which the inverse is right
    while known < size * len(variables):
        known *= 2
        bound = min(known, size)
        first_terms = truncated(field, unit, variables, bound)
        error = truncated(field, field.product(first_terms, inverse), variables, bound)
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


def ball_arithmetic(field: FlintField, digits: int) -> Arithmetic[Ball]:
    """Return the arithmetic in which an element of K is known to so many digits."""

    def ball(p: Polynomial) -> Ball:
        return Ball(field, p, 0, 10**9 if p.is_zero() else order_in(p, Ball.TIME) + digits)

    return Arithmetic(field, lambda top, bottom: ball(top) * ball(bottom).inverse())


@dataclass(frozen=True)
class Jet(Generic[Element]):
    """A value with its partial derivatives. A constant has none.

    On balls, these enclose the slopes too: F(p) - F(q) is the sum of slopes[k] * (p_k - q_k), for
    some members of the slopes, if p and q lie in the balls of the variables.
    """

    value: Element
    slopes: dict[int, Element]

    def __add__(self, other: "Jet[Element]") -> "Jet[Element]":
        slopes = dict(self.slopes)
        for k, slope in other.slopes.items():
            slopes[k] = slopes[k] + slope if k in slopes else slope
        return Jet(self.value + other.value, slopes)

    def __sub__(self, other: "Jet[Element]") -> "Jet[Element]":
        return self + -other

    def __neg__(self) -> "Jet[Element]":
        return Jet(-self.value, {k: -q for k, q in self.slopes.items()})

    def __mul__(self, other: "Jet[Element]") -> "Jet[Element]":
        slopes = {k: slope * other.value for k, slope in self.slopes.items()}
        for k, slope in other.slopes.items():
            slopes[k] = slopes[k] + self.value * slope if k in slopes else self.value * slope
        return Jet(self.value * other.value, slopes)


def jet_arithmetic(base: Arithmetic[Element]) -> Arithmetic[Jet[Element]]:
    return Arithmetic(base.field, lambda top, bottom: Jet(base.scalar(top, bottom), {}))


def determinant(rows: Sequence[dict[int, Element]], base: Arithmetic[Element]) -> Element:
    """Return the determinant of a square matrix with sparse rows, without any division."""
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
