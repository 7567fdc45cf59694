"""A product of powers, factorials, binomials and rising factorials, as a function of k."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq, fmpq_poly

from ...._arith.failures import oversized, require, require_form
from ...._arith.quotients import (
    VARIABLE,
    Coefficients,
    Quotient,
    greatest_integer_root,
    polynomial_of,
    rational,
)
from ...._runtime import limits

Linear = tuple[int, int]  # (a, b) stands for ak + b


@dataclass(frozen=True)
class PolynomialFactor:
    coefficients: Coefficients
    power: int


@dataclass(frozen=True)
class Factorial:
    of: Linear
    power: int


@dataclass(frozen=True)
class Binomial:
    top: Linear
    bottom: Linear
    power: int


@dataclass(frozen=True)
class Rising:
    """(u)_k is u (u + 1) ... (u + k - 1)."""

    u: Fraction
    power: int


@dataclass(frozen=True)
class CountProduct:
    """T(k) is the ``constant`` times the k-th power of the ``base``, times all the factors."""

    constant: Fraction
    base: Fraction = Fraction(1)
    polynomials: tuple[PolynomialFactor, ...] = ()
    factorials: tuple[Factorial, ...] = ()
    binomials: tuple[Binomial, ...] = ()
    risings: tuple[Rising, ...] = ()

    def _all_factorials(self) -> Iterator[Factorial]:
        yield from self.factorials
        for binomial in self.binomials:
            (a, b), (c, d) = binomial.top, binomial.bottom
            yield Factorial((a, b), binomial.power)
            yield Factorial((c, d), -binomial.power)
            yield Factorial((a - c, b - d), -binomial.power)

    def first_regular(self) -> int:
        """Return the least k >= 0 from which on each factor is defined and is not 0."""
        require_form(self.base, "the base of a product is 0")
        is_regular = all(q.u > 0 or q.u.denominator > 1 for q in self.risings)
        require(is_regular, "a rising factorial vanishes")
        first = 0
        for factor in self.polynomials:
            require_form(any(factor.coefficients), "a factor of a product is 0")
            first = max(first, greatest_integer_root(polynomial_of(factor.coefficients)) + 1)
        for factorial in self._all_factorials():
            a, b = factorial.of
            require(a > 0, "the argument of a factorial does not grow")
            if max(a, abs(b)) > limits.FORMULA_TERMS:
                raise oversized("the argument of a factorial", limits.FORMULA_TERMS)
            first = max(first, -(b // a))
        return first

    def ratio(self) -> Quotient:
        """Return T(k + 1)/T(k)."""
        k = VARIABLE
        found = Quotient(rational(self.base))
        for factor in self.polynomials:
            p = polynomial_of(factor.coefficients)
            found *= Quotient(p(k + 1), p) ** factor.power
        for factorial in self._all_factorials():
            a, b = factorial.of
            new = math.prod((a * k + b + i for i in range(1, a + 1)), start=fmpq_poly([1]))
            found *= Quotient(new) ** factorial.power
        for rising in self.risings:
            found *= Quotient(k + rational(rising.u)) ** rising.power
        return found

    def value(self, k: int) -> fmpq:
        found = rational(self.constant) * rational(self.base) ** k
        for factor in self.polynomials:
            found *= polynomial_of(factor.coefficients)(k) ** factor.power
        for factorial in self._all_factorials():
            a, b = factorial.of
            found *= fmpq(math.factorial(a * k + b)) ** factorial.power
        for rising in self.risings:
            found *= rational(math.prod(rising.u + i for i in range(k))) ** rising.power
        return found
