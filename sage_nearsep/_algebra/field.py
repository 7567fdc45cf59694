"""The coefficient field K = QQ(a)(t0, t1, ...), and polynomials over it.

Every field that a user may bring takes this one shape at the door. A polynomial has
three forms here:

- ``Terms``: integer coefficients by the exponents of (x, y, a, t0, t1, ...). Reduction
  modulo a prime and certificates use it.
- ``Multivariate``: an element of QQ(a)[x, y, t0, t1, ...]. Singular uses it; with the
  parameters as ring variables it meets no denominators, on which it can crash.
- ``Univariate``: an element of K[z], for a polynomial in x alone or in y alone.

Singular's resultant and remainder drop the high bits of an exponent without an error. So those
two are FLINT's, through ``Field.exact``.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any

from .._check import field as exact
from .._check.places import RATIONALS, Modulus
from .._check.terms import Terms
from .._runtime import limits
from .._runtime.sage import (
    QQ,
    Multivariate,
    NumberField,
    PolynomialRing,
    Ring,
    Scalar,
    Univariate,
)

Fraction = tuple[Univariate, Univariate]  # numerator and denominator
Pair = tuple[Fraction, Fraction]  # f(x) and g(y)


class Field:
    """QQ(a)(t0, ...), where a has the monic integer polynomial ``modulus``."""

    def __init__(self, modulus: Modulus, rank: int) -> None:
        self.modulus = modulus  # constant coefficient first
        self.degree = len(modulus) - 1
        self.rank = rank  # the number of parameters
        self.is_rational = self.degree == 1 and rank == 0
        self.exact = exact.Field(modulus, rank)
        self._names = [f"t{i}" for i in range(rank)]

    def __reduce__(self) -> tuple[Any, ...]:
        return coefficient_field, (self.modulus, self.rank)

    @cached_property
    def constants(self) -> Ring:
        if self.degree == 1:
            return QQ
        return NumberField(PolynomialRing(QQ, "a")(list(self.modulus)), "a", check=False)

    @cached_property
    def base(self) -> Ring:
        """The polynomials in the parameters."""
        return PolynomialRing(self.constants, self.rank, self._names)

    @cached_property
    def scalars(self) -> Ring:
        return self.base.fraction_field() if self.rank else self.constants

    @cached_property
    def line(self) -> Ring:
        return PolynomialRing(self.scalars, "z")

    @cached_property
    def ring(self) -> Ring:
        return PolynomialRing(self.constants, ["x", "y", *self._names])

    def constant(self, coordinates: Sequence[Any]) -> Scalar:
        """Return the constant with the given coefficients of 1, a, a^2, ..."""
        if self.degree == 1:
            return QQ(coordinates[0])
        return self.constants([*coordinates, *[0] * (self.degree - len(coordinates))])

    def to_polynomial(self, terms: Terms) -> Multivariate:
        try:
            return self._to_polynomial(terms)
        except OverflowError:
            raise limits.too_large("an exponent in the work", limits.SINGULAR_EXPONENT) from None

    def _to_polynomial(self, terms: Terms) -> Multivariate:
        if self.degree == 1:
            return self.ring({e[:2] + e[3:]: c for e, c in terms.items()})
        vectors: dict[tuple[int, ...], list[int]] = defaultdict(lambda: [0] * self.degree)
        for e, c in terms.items():
            vectors[e[:2] + e[3:]][e[2]] = c
        return self.ring({e: self.constant(vector) for e, vector in vectors.items()})

    def to_terms(self, *polynomials: Multivariate) -> list[Terms]:
        """Return the polynomials times the one positive number that makes them primitive."""
        tables = []
        for polynomial in polynomials:
            table = {}
            for exponents, value in polynomial.dict().items():
                i, j, *rest = exponents
                for power, part in enumerate(value.list()):
                    if part:
                        table[(i, j, power, *rest)] = int(part.numer()), int(part.denom())
            tables.append(table)
        common = math.lcm(*(d for table in tables for _, d in table.values()))
        content = math.gcd(*(n for table in tables for n, _ in table.values()))
        return [{e: n // content * (common // d) for e, (n, d) in t.items()} for t in tables]

    def spread(self, polynomials: Sequence[Univariate], side: int) -> list[Multivariate]:
        """Return polynomials of K[z] in x (side 0) or y, times one common denominator."""

        def key(i: int) -> tuple[int, int]:
            return (0, i) if side else (i, 0)

        if not self.rank:
            return [self.ring({key(i): c for i, c in q.dict().items()}) for q in polynomials]
        common = self.base.one()
        for denominator in {c.denominator() for q in polynomials for c in q.coefficients()}:
            common *= denominator // common.gcd(denominator)
        return [
            self.ring(
                {
                    (*key(i), *e): value
                    for i, c in q.dict().items()
                    for e, value in (c.numerator() * (common // c.denominator())).dict().items()
                }
            )
            for q in polynomials
        ]

    def columns(self, polynomial: Multivariate, side: int) -> list[Univariate]:
        """Return, as polynomials in x (side 0) or y, the coefficients in the other variable."""
        count = max(polynomial.degrees()[1 - side], 0) + 1
        columns: list[dict[int, Any]] = [{} for _ in range(count)]
        for exponents, value in polynomial.dict().items():
            e = tuple(exponents)
            if self.rank:
                columns[e[1 - side]].setdefault(e[side], {})[e[2:]] = value
            else:
                columns[e[1 - side]][e[side]] = value
        if self.rank:
            columns = [{i: self.base(c) for i, c in column.items()} for column in columns]
        return [self.line(column) for column in columns]

    def gather(self, polynomial: Multivariate, side: int) -> Univariate:
        """Return a polynomial in x alone (side 0) or in y alone as an element of K[z]."""
        return self.columns(polynomial, side)[0]

    def factor(self, polynomial: Univariate) -> list[tuple[Univariate, int]]:
        """Return the monic irreducible factors, with their multiplicities."""
        if polynomial.degree() < 2:
            return [(polynomial.monic(), 1)] if polynomial.degree() == 1 else []
        if self.rank:
            whole = self.spread([polynomial], 0)[0]
            factors = [(self.gather(q, 0), e) for q, e in whole.factor(proof=False)]
        else:
            factors = list(polynomial.factor())
        factors.sort(key=lambda item: item[0].degree())
        return [(q.monic(), int(e)) for q, e in factors if q.degree() > 0]

    def to_fraction(self, f: Fraction, side: int) -> tuple[Terms, Terms]:
        top, bottom = self.to_terms(*self.spread(f, side))
        return top, bottom

    def to_flint(self, polynomial: Multivariate) -> exact.Polynomial:
        """Return a positive multiple of the polynomial."""
        return self.exact.polynomial(self.to_terms(polynomial)[0])

    def from_flint(self, polynomial: exact.Polynomial) -> Multivariate:
        """Return a positive multiple of the polynomial."""
        return self.to_polynomial(exact.to_terms(polynomial))

    def divides(self, divisor: Multivariate, multiple: Multivariate) -> bool:
        return self.exact.divides(self.to_flint(divisor), self.to_flint(multiple))

    def quotient(self, multiple: Multivariate, divisor: Multivariate) -> Multivariate:
        """Return the quotient of a division that leaves no remainder."""
        if self.degree > 1 or not multiple:
            return multiple // divisor
        found = self.from_flint(self.to_flint(multiple) / self.to_flint(divisor))
        return found * (multiple.lc() / divisor.lc() / found.lc())


@lru_cache(maxsize=128)
def coefficient_field(modulus: Modulus = RATIONALS, rank: int = 0) -> Field:
    return Field(modulus, rank)
