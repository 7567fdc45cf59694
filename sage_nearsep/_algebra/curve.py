"""The curve p = 0 in P^1 x P^1, as the searches use it.

A factor of p in one variable, or a repeated factor, is found modulo one prime if it exists at all.
So that cheap test comes first, and an exact gcd is computed only if it fails.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from operator import itemgetter
from typing import Any

from .._arith.factoring import normalized
from .._arith.terms import PARAMETERS, XY, A, Terms, bidegree
from .._check.curve import StatedCurve
from .._check.kinds.jacobian import at_point
from .._runtime.deadline import Deadline
from .._runtime.sage import Multivariate, Univariate
from .field import Field, coefficient_field
from .modular import Image
from .primes import Random, Unlucky


class Curve:
    """A polynomial in x and y over K, up to a constant factor."""

    def __init__(self, field: Field, terms: Terms, irreducible: bool = False) -> None:
        self.field = field
        self.terms = terms
        self.bidegree = bidegree(terms)
        self._known_irreducible = irreducible

    def __reduce__(self) -> tuple[Any, ...]:
        return Curve, (self.field, self.terms)

    @classmethod
    def of(cls, field: Field, polynomial: Multivariate) -> "Curve":
        return cls(field, field.to_terms(polynomial)[0])

    @cached_property
    def polynomial(self) -> Multivariate:
        return self.field.to_polynomial(self.terms)

    @cached_property
    def stated(self) -> StatedCurve:
        return StatedCurve(self.field.flint, self.terms)

    @cached_property
    def sides(self) -> tuple[list[Univariate], list[Univariate]]:
        """The coefficients over K, arranged as in :class:`Image`."""
        return self.field.columns(self.polynomial, 0), self.field.columns(self.polynomial, 1)

    @cached_property
    def is_rational(self) -> bool:
        """Whether a does not occur."""
        return not any(e[A] for e in self.terms)

    @cached_property
    def is_heavy(self) -> bool:
        """Whether one exact operation on the polynomial may take a good part of a second."""
        m, n = self.bidegree
        bits = max(map(abs, self.terms.values())).bit_length()
        size = max(len(self.terms), m * n // 4) * (1 + bits // 500)
        return self.field.is_relative or size > (12_000 if self.field.is_rational else 300)

    def image(self, rng: Random) -> Image:
        """Return the image at the next place where the bidegree is kept."""
        field = (
            coefficient_field(parameter_count=self.field.parameter_count)
            if self.is_rational
            else self.field
        )
        while True:
            try:
                return Image.of(self.terms, rng.place(field))
            except Unlucky:
                continue

    @cached_property
    def probe(self) -> Image:
        """One image, for the tests that most curves pass: a factor over K shows in it."""
        return self.image(Random())

    def primitive(self, deadline: Deadline) -> "Curve":
        """Return the curve without its factors in one variable or in the parameters alone."""
        if any(self.field.further):
            is_primitive = all(self._values_are_coprime(side) for side in (0, 1))
            return self if is_primitive else deadline.guard(self._divide_by_contents, self.is_heavy)
        candidates = self.terms if self.field.parameter_count else ()
        varying = {e[XY] for e in candidates if any(e[PARAMETERS])}
        if any(e[XY] not in varying for e in self.terms) and all(
            _gcd(columns).degree() == 0 for columns in self.probe.sides
        ):
            return self
        return deadline.guard(self._divide_by_contents, self.is_heavy)

    def _values_are_coprime(self, side: int) -> bool:
        """A factor that is free of one side divides the values at any two points of that side."""
        field, rng = self.field, Random()
        points = (rng.values(len(field.sides[side]), 1000) for _ in range(2))
        values = [
            field.from_flint(at_point(field.flint, self.stated.polynomial, side, q)) for q in points
        ]
        return all(values) and field.gcd(*values).is_constant()

    def _divide_by_contents(self) -> "Curve":
        """Divide p by the gcd of its coefficients, in each side in turn."""
        field, curve = self.field, self
        for side in field.flint.sides:
            key, parts = itemgetter(*side), defaultdict(list)
            for e in curve.terms:
                parts[key(e)].append(e)
            content = field.ring.zero()
            for part in sorted(parts.values(), key=len):
                column = {tuple(0 if k in side else i for k, i in enumerate(e)): e for e in part}
                terms = {bare: curve.terms[e] for bare, e in column.items()}
                content = field.gcd(content, field.to_polynomial(terms))
                if content.is_constant():
                    break
            if not content.is_constant():
                curve = Curve.of(field, field.quotient(curve.polynomial, content / content.lc()))
        if not field.is_relative:
            return curve
        (scaled,) = normalized(field.flint, field.flint.polynomial(curve.terms))
        return Curve.of(field, field.from_flint(scaled))

    def repeated_factor(self, deadline: Deadline) -> Multivariate | None:
        """Return gcd(p, dp/dy) for a primitive p, or ``None`` if p is squarefree."""
        if self._known_irreducible:
            return None
        fibre = self.probe.fibre(0, 0x1234_5678_9ABC_DEF)
        if fibre.degree() == self.bidegree[1] and fibre.gcd(fibre.derivative()).degree() == 0:
            return None
        p, field = self.polynomial, self.field
        gcd = deadline.guard(lambda: field.gcd(p, p.derivative(p.parent().gen(1))), self.is_heavy)
        return gcd if field.involves(gcd, 0, 1) else None

    def factors(self, deadline: Deadline) -> list["Curve"]:
        """Return the distinct irreducible factors over K."""
        if self._known_irreducible:
            return [self]
        heavy = self.is_heavy or self.field.degree > 1
        found = deadline.guard(lambda: self.field.factors(self.polynomial), heavy)
        return [Curve.of(self.field, q) for q, _ in found]

    def radical(self, deadline: Deadline) -> "Curve":
        factor = self.repeated_factor(deadline)
        if factor is None:
            return self
        return Curve.of(self.field, self.field.quotient(self.polynomial, factor))


def _gcd(polynomials: Iterable[Any]) -> Any:
    result = None
    for polynomial in polynomials:
        if polynomial:
            result = polynomial if result is None else result.gcd(polynomial)
            if result.degree() == 0:
                break
    return result
