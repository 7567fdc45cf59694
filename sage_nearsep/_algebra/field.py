"""The coefficient field K = QQ(a)(t0, t1, ...), and polynomials over it.

Every field that a user may bring takes this one shape at the door. A polynomial has
three forms here:

- ``Terms``: integer coefficients by the exponents of (x, y, a, t0, t1, ...). Reduction
  modulo a prime and certificates use it.
- ``Multivariate``: an element of QQ(a)[x, y, t0, t1, ...]. Singular uses it; with the parameters
  as ring variables it meets no denominators, on which its resultant can crash.
- ``Univariate``: an element of K[z], for a polynomial in x alone or in y alone.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property, lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

from .._runtime.sage import (
    QQ,
    ZZ,
    Multivariate,
    NumberField,
    PolynomialRing,
    Ring,
    Scalar,
    Univariate,
)

Terms = dict[tuple[int, ...], int]
Fraction = tuple[Univariate, Univariate]  # numerator and denominator
Pair = tuple[Fraction, Fraction]  # f(x) and g(y)

RATIONALS = (0, 1)  # a = 0


class Place(NamedTuple):
    """A prime, with residues for a and for the parameters."""

    prime: int
    root: int
    values: tuple[int, ...]


def bidegree(terms: Terms) -> tuple[int, int]:
    return (max(terms)[0], max(map(itemgetter(1), terms))) if terms else (0, 0)


def residues(terms: Terms, place: Place, modulus: int) -> list[list[int]]:
    """Return the matrix whose entry (i, j) is the residue of the coefficient of x^i y^j."""
    m, n = bidegree(terms)
    rows = [[0] * (n + 1) for _ in range(m + 1)]
    point = (place.root, *place.values)
    weights: dict[tuple[int, ...], int] = {}
    for exponents, coefficient in terms.items():
        weight = weights.get(rest := exponents[2:])
        if weight is None:
            weight = weights[rest] = math.prod(map(pow, point, rest, itertools.repeat(modulus)))
        row, j = rows[exponents[0]], exponents[1]
        row[j] = (row[j] + coefficient * weight) % modulus
    return rows


class Field:
    """QQ(a)(t0, ...), where a has the monic integer polynomial ``modulus``."""

    def __init__(self, modulus: tuple[int, ...], rank: int) -> None:
        self.modulus = modulus  # constant coefficient first
        self.degree = len(modulus) - 1
        self.rank = rank  # the number of parameters
        self.is_rational = self.degree == 1 and rank == 0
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
            flat = self.spread([polynomial], 0)[0]
            factors = [(self.gather(q, 0), e) for q, e in flat.factor(proof=False)]
        else:
            factors = list(polynomial.factor())
        factors.sort(key=lambda item: item[0].degree())
        return [(q.monic(), int(e)) for q, e in factors if q.degree() > 0]

    def quotient(self, multiple: Multivariate, divisor: Multivariate) -> Multivariate | None:
        """Return the exact quotient, or ``None`` if the division leaves a remainder."""
        if self.is_rational and len(divisor.exponents()) > 100 and multiple:
            return _kronecker_quotient(multiple, divisor)
        return None if multiple.reduce([divisor]) else multiple // divisor


@lru_cache(maxsize=128)
def coefficient_field(modulus: tuple[int, ...] = RATIONALS, rank: int = 0) -> Field:
    return Field(modulus, rank)


def _kronecker_quotient(multiple: Multivariate, divisor: Multivariate) -> Multivariate | None:
    """Divide in QQ[x, y] by FLINT, with x = z and y = z^width."""
    ring = multiple.parent()
    width = multiple.degree(ring.gen(0)) + 1
    room = width - divisor.degree(ring.gen(0))
    line = PolynomialRing(QQ, "z")
    top, bottom = (
        line({i + width * j: c for (i, j), c in q.dict().items()}) for q in (multiple, divisor)
    )
    if room <= 0 or not bottom:
        return None
    primitive = bottom.numerator() // ZZ(bottom.numerator().content())
    quotient, remainder = top.numerator().quo_rem(primitive)
    powers = quotient.dict()
    # Within this room no power of x spills over into y, so the identity holds in QQ[x, y].
    if remainder or any(k % width >= room for k in powers):
        return None
    scale = (
        top.leading_coefficient() / bottom.leading_coefficient() / quotient.leading_coefficient()
    )
    return ring({(k % width, k // width): c for k, c in powers.items()}) * scale
