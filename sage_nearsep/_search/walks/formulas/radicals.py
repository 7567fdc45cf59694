"""The solutions of an operator that are a rational function times a radical."""

import itertools
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from ...._arith.quotients import VARIABLE, Quotient, as_fraction, irreducible_factors
from ...._check.walks.differential.exponents import Operator, indicial_at, indicial_at_infinity
from ...._check.walks.formulas.derivatives import Radical, split
from ...._check.walks.formulas.expressions import Raised
from ...._runtime import limits
from .linear import kernel, padded


class Singularity(NamedTuple):
    p: fmpq_poly  # irreducible, with the lowest coefficient 1
    exponents: list[fmpq]

    def least_of_each_class(self) -> list[fmpq]:
        """A radical is a power series, so it has an integer exponent at 0."""
        least = {e - e.floor(): e for e in reversed(self.exponents)}
        return [e for e in least.values() if self.p[0] or e.q == 1]


class RadicalSolutions(NamedTuple):
    radical: Radical
    factors: list[Quotient]  # a basis


def singularities(L: Operator) -> list[Singularity]:
    return [Singularity(p, indicial_at(L, p).exponents()) for p, _ in irreducible_factors(L[-1])]


def _polynomial_factors(
    L: Operator, powers: list[tuple[fmpq_poly, fmpq]], degree: int
) -> list[fmpq_poly]:
    """Return a basis of the y up to a degree for which L kills h y, where h has these powers."""
    # With h'/h = u/d, the k-th derivative of h y is h y_k/d^k.
    d = math.prod((p for p, _ in powers), start=fmpq_poly([1]))
    u = sum((d // p * p.derivative() * e for p, e in powers), fmpq_poly())
    images = []
    for i in range(degree + 1):
        limits.checkpoint()
        y_k, total = VARIABLE**i, fmpq_poly()
        for k, coefficient in enumerate(L):
            total = total * d + coefficient * y_k
            y_k = y_k.derivative() * d + (u - k * d.derivative()) * y_k
        images.append(total)
    size = max(image.length() for image in images)
    return [*map(fmpq_poly, kernel([padded(image, size) for image in images]))]


def radical_solutions(L: Operator) -> Iterator[RadicalSolutions]:
    """Choose a class of exponents at each singular point. Those at infinity bound the degree."""
    points = singularities(L)
    at_infinity = indicial_at_infinity(L).exponents()
    for choice in itertools.product(*(point.least_of_each_class() for point in points)):
        powers = [(point.p, e) for point, e in zip(points, choice) if e]
        growth = sum((e * p.degree() for p, e in powers), fmpq(0))
        degrees = [int(d.p) for e in at_infinity if (d := -e - growth).q == 1 and d >= 0]
        if degrees and (found := _polynomial_factors(L, powers, max(degrees))):
            stated = [Raised(_fractions(p), as_fraction(e)) for p, e in powers]
            rest, radical = split(stated)
            yield RadicalSolutions(radical, [Quotient(y) * rest for y in found])


def _fractions(p: fmpq_poly) -> tuple[Fraction, ...]:
    return tuple(map(as_fraction, p.coeffs()))
