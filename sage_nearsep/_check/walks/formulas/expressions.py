"""A closed form in t, as it is printed, and its expansion at 0.

It is a sum. Each summand is a product of powers, times at most one hypergeometric series,
integral or bracket.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from ...._arith.failures import require, require_form
from ...._arith.quotients import order_at_zero, polynomial_of, rational
from ...._runtime import limits


class Laurent(NamedTuple):
    """The ``digits`` divided by t^poles. Each function says how many of them are right."""

    digits: fmpq_poly
    poles: int

    @property
    def has_pole(self) -> bool:
        return not self.digits.truncate(self.poles).is_zero()

    def without_pole(self) -> fmpq_poly:
        return self.digits.right_shift(self.poles)


def _power_series(p: fmpq_poly, e: fmpq, size: int) -> fmpq_poly:
    """Return p^e modulo t^size, if p(0) = 1. It satisfies p y' = e p' y."""
    y, coefficients = [fmpq(1)], p.coeffs()
    for n in range(1, size):
        steps = range(1, min(n, p.degree()) + 1)
        y.append(sum(((e * k + k - n) * coefficients[k] * y[n - k] for k in steps), fmpq(0)) / n)
    return fmpq_poly(y).truncate(size)


@dataclass(frozen=True)
class Raised:
    """A fractional power is the power series that starts with 1."""

    polynomial: tuple[Fraction, ...]
    exponent: Fraction


@dataclass(frozen=True)
class PowerProduct:
    constant: Fraction
    powers: tuple[Raised, ...] = ()

    def check(self) -> None:
        require_form(self.constant, "a summand is 0")
        for power in self.powers:
            require_form(any(power.polynomial), "a factor is 0")
            is_root = power.exponent.denominator > 1
            require(not is_root or power.polynomial[0] == 1, "a radicand is not 1 at 0")

    @property
    def order(self) -> int:
        """The order at 0."""
        orders = (order_at_zero(polynomial_of(q.polynomial)) * q.exponent for q in self.powers)
        return int(sum(orders))

    def unit(self, size: int) -> fmpq_poly:
        """Return the product without its power of t, modulo t^size."""
        total = fmpq_poly([rational(self.constant)])
        for power in self.powers:
            limits.checkpoint()
            p = polynomial_of(power.polynomial)
            p = p.right_shift(order_at_zero(p))
            if power.exponent.denominator == 1:
                total *= p[0] ** int(power.exponent)
            total = total.mul_low(_power_series(p / p[0], rational(power.exponent), size), size)
        return total


@dataclass(frozen=True)
class Hypergeometric:
    """The sum of the powers z^k/k! of the ``argument``, times the (u)_k and over the (l)_k."""

    upper: tuple[Fraction, ...]
    lower: tuple[Fraction, ...]
    argument: PowerProduct = field(metadata={"is_nested": True})

    def check(self) -> None:
        parameters = *self.upper, *self.lower
        is_regular = all(u > 0 or u.denominator > 1 for u in parameters)
        require(is_regular, "a parameter is 0 or a negative integer")
        self.argument.check()
        is_rational = all(q.exponent.denominator == 1 for q in self.argument.powers)
        require(
            is_rational and self.argument.order > 0, "an argument is not rational, or not 0 at 0"
        )

    def expanded(self, size: int) -> fmpq_poly:
        """Return the series modulo t^size, by Horner's rule."""
        order = self.argument.order
        z = self.argument.unit(size).left_shift(order)
        total = fmpq_poly([1])
        for k in reversed(range(size // order)):
            limits.checkpoint()
            above = math.prod((u + k for u in self.upper), start=Fraction(1))
            below = math.prod((v + k for v in self.lower), start=Fraction(k + 1))
            total = 1 + total.mul_low(z, size - k * order) * rational(above / below)
        return total


def _check_power_series(formula: "Sequence[Addend]") -> None:
    for summand in formula:
        summand.check()
    require(not expanded(formula, 1).has_pole, "an integrand or a bracket has a pole at 0")


@dataclass(frozen=True)
class Bracket:
    terms: "tuple[Addend, ...]"

    def check(self) -> None:
        _check_power_series(self.terms)

    def expanded(self, size: int) -> fmpq_poly:
        return expanded(self.terms, size).without_pole()


@dataclass(frozen=True)
class Integral:
    """The power series with this ``start`` at 0, whose derivative is the ``integrand``."""

    integrand: "tuple[Addend, ...]"
    start: Fraction = Fraction(0)

    def check(self) -> None:
        _check_power_series(self.integrand)

    def expanded(self, size: int) -> fmpq_poly:
        derivative = expanded(self.integrand, size).without_pole()
        return derivative.integral() + rational(self.start)


@dataclass(frozen=True)
class Addend:
    factor: PowerProduct
    function: Hypergeometric | Integral | Bracket | None = None

    def check(self) -> None:
        self.factor.check()
        if self.function:
            self.function.check()


def expanded(formula: Sequence[Addend], size: int) -> Laurent:
    """Return a formula up to O(t^size), for a positive size."""
    poles = max([0, *(-summand.factor.order for summand in formula)])
    total = fmpq_poly()
    for summand in formula:
        order = summand.factor.order
        if order < size:
            series = summand.factor.unit(size - order)
            if summand.function:
                series = series.mul_low(summand.function.expanded(size - order), size - order)
            total += series.left_shift(order + poles)
    return Laurent(total, poles)


def hypergeometric_series(formula: Sequence[Addend]) -> Iterator[Hypergeometric]:
    """Yield those of a formula, wherever they stand in it."""
    for summand in formula:
        if isinstance(summand.function, Hypergeometric):
            yield summand.function
        elif isinstance(summand.function, Bracket):
            yield from hypergeometric_series(summand.function.terms)
        elif summand.function:
            yield from hypergeometric_series(summand.function.integrand)
