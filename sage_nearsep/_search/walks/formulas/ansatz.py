"""One linear system on the counts that finds a closed form with single integrals.

Let F = w 2F1(a, b; 1; z) be the period, and let G = w 2F1(a - 1, b; 1; z). The ansatz is

    Q = p1 F + p2 G + sum of r h (c + integral of (s1 F + s2 G)/h),

where r h runs through the solutions of the operator that are a rational function times a radical.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from ...._arith.quotients import VARIABLE, Quotient, polynomial_of
from ...._check.walks.differential.exponents import indicial_at_infinity
from ...._check.walks.formulas.derivatives import rational_function
from ...._check.walks.formulas.expressions import PowerProduct, Raised
from ...._check.walks.formulas.series import DFiniteSeries
from ...._runtime import limits
from .linear import Row, combination, echelon, padded
from .periods import Period
from .radicals import RadicalSolutions, singularities
from .writing import inverse, powers_of

Pair = tuple[Quotient, Quotient]  # the factors of F and G
Integrands = list[Row]  # for each r of one radical, the numerators of s1 and of s2 in one row
_SPARE = 20  # equations beyond the number of unknowns


def _product(polynomials: Sequence[fmpq_poly]) -> fmpq_poly:
    return math.prod(polynomials, start=fmpq_poly([1]))


def radical_series(powers: Sequence[Raised] | frozenset[Raised], size: int) -> fmpq_poly:
    return PowerProduct(Fraction(1), tuple(powers)).unit(size)


class Solved(NamedTuple):
    """The pair (p1, p2), and for each radical the rational factor that has no integral."""

    outside: Pair
    plain: list[Quotient]


class PeriodAnsatz:
    """The unknowns are the numerators of p1 and p2, then the c, and then those of each s1 and s2.

    With a greater ``margin``, all poles and degrees may be higher.
    """

    def __init__(
        self, Q: DFiniteSeries, solutions: list[RadicalSolutions], period: Period, margin: int
    ) -> None:
        self._solutions = solutions
        self._denominator, self._poles = self._denominators(Q, period, margin)
        self._below = _product(self._poles)  # the denominator of s1 and s2
        growth = max([0, *(int((-e).ceil()) for e in indicial_at_infinity(Q.L).exponents())])
        self._outer = self._denominator.degree() + growth + 5 + 2 * margin
        self._inner = self._below.degree() + 5 + margin

        count = sum(len(q.factors) for q in solutions)
        self._plain = 2 * self._outer + count
        size = self._plain + 2 * self._inner * count + _SPARE
        columns = [*self._columns(period, size), Q.truncated(size) * self._denominator]
        limits.checkpoint()
        self._rows = echelon([[column[n] for column in columns] for n in range(size)])
        self.is_solvable = len(columns) - 1 not in self._rows

    @staticmethod
    def _denominators(
        Q: DFiniteSeries, period: Period, margin: int
    ) -> tuple[fmpq_poly, list[fmpq_poly]]:
        """Return the denominator of p1 and p2, and the factors of that of s1 and s2."""
        z = rational_function(period.series.argument)
        powers = *powers_of(z), *powers_of(Quotient(1) - z), *period.radical
        orders = {power.polynomial: 1 for power in powers}
        for point in singularities(Q.L):
            if point.exponents and point.exponents[0] < 0:
                (key,) = (power.polynomial for power in powers_of(Quotient(point.p)))
                orders[key] = orders.get(key, 0) + int((-point.exponents[0]).ceil())
        denominator = _product([polynomial_of(p) ** (k + margin) for p, k in orders.items()])
        poles = sorted((p for p in orders if p[0]), key=lambda p: (len(p), p))
        return denominator, [*map(polynomial_of, poles)]

    def _columns(self, period: Period, size: int) -> list[fmpq_poly]:
        """Return the series that the unknowns multiply, each times the denominator."""
        w = radical_series(period.radical, size)
        pair = [w.mul_low(period.contiguous(i, 0, 0).expanded(size), size) for i in (0, -1)]
        outside = [f.left_shift(k) for f in pair for k in range(self._outer)]
        plain, with_integrals = [], []
        for radical, factors in self._solutions:
            limits.checkpoint()
            h = radical_series(radical, size)
            solutions = [h.mul_low(r.top * (self._denominator // r.bottom), size) for r in factors]
            over = radical_series(inverse([*radical, *powers_of(Quotient(self._below))]), size)
            integrands = [f.mul_low(over, size) for f in pair]
            integrals = [f.left_shift(k).integral() for f in integrands for k in range(self._inner)]
            plain += solutions
            with_integrals += [
                y.mul_low(integral, size) for y in solutions for integral in integrals
            ]
        return outside + plain + with_integrals

    def pair_of(self, row: Row) -> Pair:
        """Return s1 and s2."""
        first, second = fmpq_poly(row[: self._inner]), fmpq_poly(row[self._inner :])
        return Quotient(first, self._below), Quotient(second, self._below)

    def _families(self) -> Iterator[list[Row]]:
        """Yield bases of integrands. The last has all, and the others fewer poles or one series."""
        n = self._inner
        subsets = [q for size in range(3) for q in itertools.combinations(self._poles, size)]
        for poles in [*subsets, self._poles]:
            cofactor = self._below // _product(poles)
            tops = [padded(cofactor * VARIABLE**k, n) for k in range(n - cofactor.degree())]
            of_F = [top + [fmpq(0)] * n for top in tops]
            of_G = [[fmpq(0)] * n + top for top in tops]
            yield from (of_F, of_G, [row for both in zip(of_F, of_G) for row in both])

    def integrands(self, position: int) -> list[Integrands]:
        """Return choices for the integrands of one radical. They differ by exact derivatives."""
        width, count = 2 * self._inner, len(self._solutions[position].factors)
        start = self._plain + width * sum(len(q.factors) for q in self._solutions[:position])
        rows = [row for pivot, row in self._rows.items() if 0 <= pivot - start < width * count]
        if not any(row[-1] for row in rows):
            return [[[fmpq(0)] * width] * count]
        found: list[Integrands] = []
        for family in self._families():
            limits.checkpoint()
            supports = [[(k, c) for k, c in enumerate(member) if c] for member in family]
            columns = [
                [sum((row[start + i * width + k] * c for k, c in support), fmpq(0)) for row in rows]
                for i in range(count)
                for support in supports
            ]
            factors = combination(columns, [row[-1] for row in rows])
            if factors is None:
                continue
            choice = [[fmpq(0)] * width for _ in range(count)]
            for (i, support), x in zip(itertools.product(range(count), supports), factors):
                for k, c in support:
                    choice[i][k] += x * c
            if choice not in found:
                found.append(choice)
        return found

    def solved(self, choices: Sequence[Integrands]) -> Solved | None:
        """Return the parts without an integral, given the integrands of each radical."""
        known = [c for choice in choices for row in choice for c in row]
        support = [(self._plain + k, c) for k, c in enumerate(known) if c]
        values = [fmpq(0)] * self._plain
        for pivot, row in self._rows.items():
            rest = row[-1] - sum((row[k] * c for k, c in support), fmpq(0))
            if pivot < self._plain:
                values[pivot] = rest
            elif rest:
                return None
        n = self._outer
        p1, p2 = (Quotient(fmpq_poly(values[k : k + n]), self._denominator) for k in (0, n))
        constants = iter(values[2 * n :])
        plain = [
            sum((r * Quotient(next(constants)) for r in solutions.factors), Quotient(0))
            for solutions in self._solutions
        ]
        return Solved((p1, p2), plain)
