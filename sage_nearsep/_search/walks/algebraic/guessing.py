"""Guess the solution of a system modulo a prime, as algebraic functions of t.

Newton's method gives as many terms of the unknowns as needed. Some series z generates their field.
Its minimal polynomial P is guessed, and then each unknown as a polynomial in z over a denominator
in t. That denominator is huge if P has a high degree. There the unknown times P'(z) is guessed
instead, which is about as short as P. This is Kronecker's form of a solution.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from flint import nmod_poly

from ...._algebra import guessing
from ...._algebra.primes import Random, Unlucky
from ...._arith.elements import Ball
from ...._arith.places import Place
from ...._check.walks.algebraic.systems import System
from ...._runtime.deadline import Deadline
from .newton import ModularSeries, modular_arithmetic, newton

Relation = list[nmod_poly]  # polynomials in t, which are the coefficients of some series

_DEGREES = 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128  # that are tried for an equation
_HIGH_DEGREE = 16  # from which on Kronecker's form is used
_FIRST_TERMS = 60
_FEW_TERMS = 400  # they are enough for an unknown of a lower degree, as a rule


class PrimitiveElement(NamedTuple):
    """A generator z of the unknowns' field: t^shift times their sum with these factors.

    Without factors, it is t^shift times the series of the walks. Its minimal polynomial has this
    ``degree`` in z and this ``height`` in t, and is found from so many ``terms``.
    """

    factors: list[int]
    shift: int
    degree: int
    height: int
    terms: int

    @property
    def has_kronecker_form(self) -> bool:
        return self.degree >= _HIGH_DEGREE


class Plan(NamedTuple):
    """How the solution was found at the first place, so that the others need no search."""

    generator: PrimitiveElement
    terms: list[int]  # for writing each unknown in the generator


def _growing(terms: int, most: float = math.inf) -> Iterator[int]:
    """Yield growing numbers of terms, as far as the first that is above a bound."""
    yield terms
    while terms <= most:
        terms = terms * 3 // 2
        yield terms


def _rescaled(polynomial: Relation, shift: int) -> Relation:
    """Return the minimal polynomial of t^shift z, given that of z."""
    orders = {k: guessing.order_of(c) for k, c in enumerate(polynomial) if c}
    lowest = min(order - shift * k for k, order in orders.items())
    return [
        c.right_shift(orders[k]).left_shift(orders[k] - shift * k - lowest) if c else c
        for k, c in enumerate(polynomial)
    ]


def _height(polynomial: Relation) -> int:
    return max(c.degree() for c in polynomial)


def _monic(relation: Relation) -> Relation:
    """Scale a relation in a way that is the same at each place."""
    return [c * relation[-1].leading_coefficient() ** -1 for c in relation]


class Guesser:
    """The guesses at one place. The ``balls`` have the first terms of the unknowns."""

    def __init__(
        self,
        system: System,
        balls: list[Ball],
        place: Place,
        deadline: Deadline,
    ) -> None:
        self._system, self._place, self._deadline = system, place, deadline
        self._unknowns = [
            ModularSeries.of(ball.digits, place, ball.order, ball.precision) for ball in balls
        ]

    def _sum(self, factors: list[int], precision: int) -> ModularSeries:
        """Return a sum of the unknowns, or the series of the walks, from so many of their terms."""
        self._deadline.tried["terms of the series modulo a prime"] = precision
        if precision > min(q.precision for q in self._unknowns):
            self._unknowns = newton(self._system, self._unknowns, self._place, precision)
        arithmetic = modular_arithmetic(self._system.field, self._place, precision + 50)
        if not factors:
            return self._system.series(self._unknowns, arithmetic)
        parts = (q.scaled(c) for c, q in zip(factors, self._unknowns) if c)
        return sum(parts, arithmetic.zero)

    def _series(self, factors: list[int], terms: int) -> ModularSeries:
        """Return that series, with so many terms from its first one on."""
        precision = terms + 20
        while True:
            series = self._sum(factors, precision)
            missing = terms - (series.precision + series.shift)
            if missing <= 0:
                return series
            precision += missing + 20

    def _power_series(self, z: PrimitiveElement, terms: int) -> nmod_poly:
        series = self._series(z.factors, terms)
        return series.digits.left_shift(z.shift - series.shift)

    def _minimal(self, z: PrimitiveElement) -> Relation | None:
        found = guessing.algebraic_relation(self._power_series(z, z.terms), z.degree, z.terms)
        return found and _monic(found)

    def _with_best_shift(
        self, z: PrimitiveElement, polynomial: Relation
    ) -> PrimitiveElement | None:
        """Return the multiple of z that needs the fewest terms, if it confirms the polynomial."""
        shifts = range(_height(polynomial) + 1)
        further = min(shifts, key=lambda shift: _height(_rescaled(polynomial, shift)))
        best = _rescaled(polynomial, further)
        least = len(best) * (_height(best) + 6) + _FIRST_TERMS
        for terms in _growing(least, 2 * z.terms):
            multiple = PrimitiveElement(
                z.factors, z.shift + further, len(best) - 1, _height(best), terms
            )
            if self._minimal(multiple) == best:
                return multiple
        return None

    def _candidate(
        self, factors: list[int], most_terms: float = math.inf
    ) -> PrimitiveElement | None:
        """Find the size of the minimal polynomial of a sum."""
        for terms in _growing(_FIRST_TERMS, most_terms):
            degree = max(d for d in _DEGREES if 2 * d * d <= terms)
            self._deadline.tried["degree of the guessed equation"] = degree
            z = PrimitiveElement(factors, self._series(factors, terms).shift, degree, 0, terms)
            polynomial = self._minimal(z)
            if found := polynomial and self._with_best_shift(z, polynomial):
                return found
        return None

    def _units(self) -> list[list[int]]:
        count = len(self._unknowns)
        return [[int(j == k) for j in range(count)] for k in range(count)]

    def _candidates(self, rng: Random) -> Iterator[PrimitiveElement | None]:
        """Yield series that may generate the field. One of the unknowns will do, as a rule."""
        singles = [self._candidate(unit, _FEW_TERMS) for unit in self._units()]
        if None in singles:
            # The degree is high. With this generator the check need not evaluate the equation.
            yield self._candidate([])
            singles = [z or self._candidate(unit) for z, unit in zip(singles, self._units())]
        yield min(filter(None, singles), key=lambda z: (-z.degree, z.height))
        while True:
            yield self._candidate([*rng.values(len(singles), 5)])

    def _in_generator(
        self, unit: list[int], z: PrimitiveElement, polynomial: Relation, terms: int
    ) -> Relation | None:
        """Guess an unknown as a polynomial in z. The last entry is its denominator."""
        series = self._series(unit, terms)
        powers = guessing.powers(self._power_series(z, terms), z.degree, terms)
        value = series.digits
        if z.has_kronecker_form:
            parts = (n * polynomial[n] * power for n, power in enumerate(powers, 1))
            value = value.mul_low(sum(parts, 0 * value), terms)
        relation = guessing.linear_relation([*powers, -value], terms)
        if relation is None or relation[-1].is_zero():
            return None
        *top, bottom = _monic(relation)
        top = [c.left_shift(max(series.order, 0)) if c else c for c in top]
        return [*top, bottom.left_shift(max(series.shift, 0))]

    def _plan(self, z: PrimitiveElement) -> Plan | None:
        """Return the numbers of terms that the unknowns need, unless z does not generate them."""
        # An unknown has about the height of the discriminant, or in Kronecker's form that of P.
        height = z.height * (3 if z.has_kronecker_form else 2 * z.degree)
        sizes = [*_growing(z.terms, (z.degree + 1) * (height + 100))]
        polynomial, needed = self._minimal(z), []
        assert polynomial
        for unit in self._units():
            enough = next((n for n in sizes if self._in_generator(unit, z, polynomial, n)), None)
            if enough is None:
                return None
            needed.append(enough)
        return Plan(z, needed)

    def explore(self, rng: Random) -> Plan:
        """Find a generator of small size, and the numbers of terms that the guesses need."""
        return next(plan for z in self._candidates(rng) if z and (plan := self._plan(z)))

    def solution(self, plan: Plan) -> list[Relation]:
        """Return the polynomial of the generator, and then each unknown in the generator."""
        z = plan.generator
        self._series(z.factors, max(z.terms, *plan.terms))  # so that Newton's method runs once
        polynomial = self._minimal(z)
        if polynomial is None:
            raise Unlucky
        found = [polynomial]
        for unit, terms in zip(self._units(), plan.terms):
            value = self._in_generator(unit, z, polynomial, terms)
            if value is None:
                raise Unlucky
            found.append(value)
        return found
