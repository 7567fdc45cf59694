"""The coefficient field K = QQ(t0, t1, ...)(a), and polynomials over it.

Every field that a user may bring is converted to this one shape when it is read. A polynomial has
three forms here:

- ``Terms``: integer coefficients by the exponents of (x, y, a, t0, t1, ...). Reduction
  modulo a prime and certificates use it.
- ``Multivariate``: an element of QQ(a)[x, y, t0, t1, ...]. Singular uses it; with the
  parameters as ring variables it meets no denominators, on which it can crash. In a *relative*
  field a depends on the parameters, and is the last variable of a ring over QQ. Products there
  are not reduced, so compare and divide with the methods of ``Field``.
- ``Univariate``: an element of K[z], for a polynomial in x alone or in y alone.

Singular's resultant and remainder drop the high bits of an exponent without an error. So those
two are FLINT's, through ``Field.flint``.
"""

import contextlib
import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property, lru_cache
from operator import index
from typing import Any

from flint import fmpq

from .._arith import factoring
from .._arith.field import FlintField, Polynomial
from .._arith.field import to_terms as integer_terms
from .._arith.places import RATIONALS, Modulus, is_relative
from .._arith.terms import PARAMETERS, XY, A, Exponents, Terms
from .._runtime import limits
from .._runtime.sage import QQ, Multivariate, NumberField, PolynomialRing, Ring, Scalar, Univariate

UnivariateFraction = tuple[Univariate, Univariate]  # numerator and denominator
Pair = tuple[UnivariateFraction, UnivariateFraction]  # f(x) and g(y)
MultivariateFraction = tuple[Multivariate, Multivariate]


@lru_cache(maxsize=128)
def function_field(modulus: Modulus, parameters: tuple[str, ...], generator: str) -> Ring:
    """Return a relative field."""
    base = PolynomialRing(QQ, len(parameters), parameters)
    padding = (0,) * len(parameters)
    coefficients = [
        base(c if isinstance(c, int) else {(e + padding)[: len(padding)]: k for e, k in c})
        for c in modulus
    ]
    line = PolynomialRing(base.fraction_field(), generator)
    polynomial = line(coefficients)
    polynomial.is_irreducible.set_cache(True)  # Sage would start Singular to find out
    return line.quotient(polynomial, generator)


class Field:
    """QQ(t0, ...)(a), where a has the monic polynomial ``modulus``.

    With several variables on a side, the ``further`` ones count among the parameters.
    """

    def __init__(self, modulus: Modulus, parameter_count: int, further: tuple[int, int]) -> None:
        self.modulus, self.degree = modulus, len(modulus) - 1
        self.parameter_count, self.further = parameter_count, further
        self.is_rational = self.degree == 1 and parameter_count == 0
        self.is_relative = is_relative(modulus)
        self.flint = FlintField(modulus, parameter_count, further=further)
        self._names = [f"t{i}" for i in range(parameter_count)]
        # The positions of each side's variables in ``ring``.
        self.sides = tuple(tuple(k - (k > 1) for k in side) for side in self.flint.sides)

    def __reduce__(self) -> tuple[Any, ...]:
        return coefficient_field, (self.modulus, self.parameter_count, self.further)

    @property
    def plane(self) -> "Field":
        """The same field, with one variable on each side."""
        return coefficient_field(self.modulus, self.parameter_count - sum(self.further))

    @cached_property
    def constants(self) -> Ring:
        if self.degree == 1 or self.is_relative:
            return QQ
        return NumberField(PolynomialRing(QQ, "a")(list(self.modulus)), "a", check=False)

    @cached_property
    def base(self) -> Ring:
        """The polynomials in the parameters."""
        return PolynomialRing(self.constants, self.parameter_count, self._names)

    @cached_property
    def scalars(self) -> Ring:
        if self.is_relative:
            return function_field(self.modulus, tuple(self._names), "a")
        return self.base.fraction_field() if self.parameter_count else self.constants

    @cached_property
    def univariate_ring(self) -> Ring:
        return PolynomialRing(self.scalars, "z")

    @cached_property
    def ring(self) -> Ring:
        generator = ["a"] if self.is_relative else []
        return PolynomialRing(self.constants, ["x", "y", *self._names, *generator])

    def constant(self, coordinates: Sequence[Any]) -> Scalar:
        """Return the constant with the given coefficients of 1, a, a^2, ..."""
        if self.constants is QQ:
            return QQ(coordinates[0])
        return self.constants([*coordinates, *[0] * (self.degree - len(coordinates))])

    def to_polynomial(self, terms: Terms) -> Multivariate:
        try:
            return self._to_polynomial(terms)
        except OverflowError:
            raise limits.too_large("an exponent in the work", limits.SINGULAR_EXPONENT) from None

    def _to_polynomial(self, terms: Terms) -> Multivariate:
        if self.degree == 1:
            return self.ring({e[XY] + e[PARAMETERS]: c for e, c in terms.items()})
        if self.is_relative:
            return self.ring({(*e[XY], *e[PARAMETERS], e[A]): c for e, c in terms.items()})
        vectors: dict[Exponents, list[int]] = defaultdict(lambda: [0] * self.degree)
        for e, c in terms.items():
            vectors[e[XY] + e[PARAMETERS]][e[A]] = c
        return self.ring({e: self.constant(vector) for e, vector in vectors.items()})

    def rationals(self, polynomial: Multivariate) -> dict[Exponents, Scalar]:
        """Return the rational coefficients, by the exponents of ``Terms``."""
        items = zip(polynomial.exponents(as_ETuples=False), polynomial.coefficients())
        if self.is_relative:
            return {(*e[XY], e[-1], *e[2:-1]): c for e, c in items}
        if self.degree == 1:
            return {(*e[XY], 0, *e[2:]): c for e, c in items}
        return {(*e[XY], k, *e[2:]): q for e, c in items for k, q in enumerate(c.list()) if q}

    def reduce(self, polynomial: Multivariate) -> Multivariate:
        if self.is_relative and polynomial.degrees()[-1] >= self.degree:
            return self.from_flint(self.to_flint(polynomial))
        return polynomial

    def to_terms(self, *polynomials: Multivariate) -> list[Terms]:
        """Return the polynomials times the one positive number that makes them primitive."""
        if self.is_rational and len(polynomials) == 1 and not any(self.further):  # but faster
            exponents, numbers = polynomials[0].exponents(False), polynomials[0].coefficients()
            with contextlib.suppress(TypeError):  # a coefficient is no integer
                integers = [*map(index, numbers)]
                content = math.gcd(*integers)
                return [{(i, j, 0): n // content for (i, j), n in zip(exponents, integers)}]
        tables = [
            {e: (int(c.numer()), int(c.denom())) for e, c in self.rationals(self.reduce(q)).items()}
            for q in polynomials
        ]
        common = math.lcm(*{d for table in tables for _, d in table.values()})
        content = math.gcd(*(n for table in tables for n, _ in table.values()))
        return [{e: n // content * (common // d) for e, (n, d) in t.items()} for t in tables]

    def to_multivariate(self, polynomials: Sequence[Univariate], side: int) -> list[Multivariate]:
        """Return polynomials of K[z] in x (side 0) or y, times one common denominator."""

        def key(i: int) -> tuple[int, int]:
            return (0, i) if side else (i, 0)

        if not self.parameter_count:
            return [self.ring({key(i): c for i, c in q.dict().items()}) for q in polynomials]
        tables = [
            [(i, (k,), part) for i, c in q.dict().items() for k, part in enumerate(c.list())]
            if self.is_relative
            else [(i, (), c) for i, c in q.dict().items()]
            for q in polynomials
        ]
        common = self.base.one()
        for denominator in {c.denominator() for table in tables for _, _, c in table}:
            common *= denominator // common.gcd(denominator)
        return [
            self.ring(
                {
                    (*key(i), *e, *power): value
                    for i, power, c in table
                    for e, value in (c.numerator() * (common // c.denominator())).dict().items()
                }
            )
            for table in tables
        ]

    def _scalar(self, table: dict[Exponents, Scalar]) -> Scalar:
        """Return the element with the given coefficients by the exponents behind x and y."""
        if not self.is_relative:
            return self.base(table)
        parts: list[dict[Any, Scalar]] = [{} for _ in range(1 + max(e[-1] for e in table))]
        for e, c in table.items():
            parts[e[-1]][e[:-1]] = c
        return self.scalars(self.scalars.polynomial_ring()([*map(self.base, parts)]))

    def columns(self, polynomial: Multivariate, side: int) -> list[Univariate]:
        """Return, as polynomials in x (side 0) or y, the coefficients in the other variable."""
        polynomial = self.reduce(polynomial)
        count = max(polynomial.degrees()[1 - side], 0) + 1
        columns: list[dict[int, Any]] = [{} for _ in range(count)]
        for exponents, value in polynomial.dict().items():
            e = tuple(exponents)
            if self.parameter_count:
                columns[e[1 - side]].setdefault(e[side], {})[e[2:]] = value
            else:
                columns[e[1 - side]][e[side]] = value
        if self.parameter_count:
            columns = [{i: self._scalar(c) for i, c in column.items()} for column in columns]
        return [self.univariate_ring(column) for column in columns]

    def scalar(self, top: Multivariate, bottom: Multivariate) -> Scalar:
        """Return a fraction that is free of x and y as an element of K."""
        return self.to_univariate(top, 0)[0] / self.to_univariate(bottom, 0)[0]

    def to_univariate(self, polynomial: Multivariate, side: int) -> Univariate:
        """Return a polynomial in x alone (side 0) or in y alone as an element of K[z]."""
        return self.columns(polynomial, side)[0]

    def involves(self, polynomial: Multivariate, *sides: int) -> bool:
        """Whether a variable of one of the sides occurs."""
        degrees = polynomial.degrees()
        return any(degrees[k] > 0 for side in sides for k in self.sides[side])

    def factors(self, polynomial: Multivariate) -> list[tuple[Multivariate, int]]:
        """Return the irreducible factors that involve x or y, with their multiplicities."""
        if self.is_relative:
            found = factoring.factors(self.flint, self.to_flint(polynomial))
            return [(self.from_flint(q), k) for q, k in found]
        return [(q, int(k)) for q, k in polynomial.factor(proof=False) if self.involves(q, 0, 1)]

    def factor(self, polynomial: Univariate) -> list[tuple[Univariate, int]]:
        """Return the monic irreducible factors, with their multiplicities."""
        if polynomial.degree() < 2:
            return [(polynomial.monic(), 1)] if polynomial.degree() == 1 else []
        if self.parameter_count:
            whole = self.to_multivariate([polynomial], 0)[0]
            factors = [(self.to_univariate(q, 0), e) for q, e in self.factors(whole)]
        else:
            factors = list(polynomial.factor())
        factors.sort(key=lambda item: item[0].degree())
        return [(q.monic(), int(e)) for q, e in factors]

    def common_factor(self, a: Univariate, b: Univariate) -> Univariate:
        """Return the monic gcd. With parameters, Sage's fractions would swell in its divisions."""
        if not self.parameter_count:
            return a.gcd(b).monic()
        parts = [self.to_flint(self.to_multivariate([q], 0)[0]) for q in (a, b)]
        top = factoring.gcd(self.flint, parts)
        scale = self.scalar(self.ring.one(), self.from_flint(self.flint.leading_scalar(top)))
        return self.to_univariate(self.from_flint(top), 0) * scale

    def to_fraction(self, f: UnivariateFraction, side: int) -> tuple[Terms, Terms]:
        top, bottom = self.to_terms(*self.to_multivariate(f, side))
        return top, bottom

    def to_flint(self, polynomial: Multivariate) -> Polynomial:
        items = self.rationals(polynomial).items()
        table = {e: fmpq(int(c.numer()), int(c.denom())) for e, c in items}
        return self.flint.reduce(self.flint.ring.from_dict(table))

    def from_flint(self, polynomial: Polynomial) -> Multivariate:
        common = math.lcm(*{int(c.q) for c in polynomial.coeffs()})
        return self.to_polynomial(integer_terms(polynomial)) * QQ((1, common))

    def divides(self, divisor: Multivariate, multiple: Multivariate) -> bool:
        return self.flint.divides(self.to_flint(divisor), self.to_flint(multiple))

    def gcd(self, *polynomials: Multivariate) -> Multivariate:
        """Return the gcd of polynomials that are not all 0, perhaps with a factor in K."""
        if self.is_relative:
            return self.from_flint(factoring.gcd(self.flint, [*map(self.to_flint, polynomials)]))
        total = self.ring.zero()
        for polynomial in polynomials:
            total = total.gcd(polynomial)
            if total and total.is_constant():
                break
        return total

    def quotient(self, multiple: Multivariate, divisor: Multivariate) -> Multivariate:
        """Divide without a remainder; in a relative field, up to a factor in K."""
        if self.constants is not QQ:
            return multiple // divisor
        a, b = self.to_flint(multiple), self.to_flint(divisor)
        return self.from_flint(factoring.divided(self.flint, a, b) if self.is_relative else a / b)

    def cancel(
        self, top: Multivariate, bottom: Multivariate, common: Multivariate | None = None
    ) -> MultivariateFraction:
        """Return the same fraction without a common factor; by default in lowest terms."""
        if self.is_relative:
            known = None if common is None else self.to_flint(common)
            a, b = factoring.cancel(self.flint, self.to_flint(top), self.to_flint(bottom), known)
            return self.from_flint(a), self.from_flint(b)
        if common is None:
            common = top.gcd(bottom)
            return top // common, bottom // common
        return self.quotient(top, common), self.quotient(bottom, common)


def coefficient_field(
    modulus: Modulus = RATIONALS, parameter_count: int = 0, further: tuple[int, int] = (0, 0)
) -> Field:
    return _shared(modulus, parameter_count, further)


_shared = lru_cache(maxsize=256)(Field)
