"""Guess the differential operator of the least order for the series of one end.

The counts modulo a prime give some operator. Its recurrence gives many more terms at little cost,
and those give the operator of the least order, whose degree is higher. That is lifted to the
weights' field. A guess proves nothing.
"""

import itertools
import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from flint import nmod, nmod_poly

from ...._algebra import guessing
from ...._algebra.field import coefficient_field
from ...._algebra.lifting import lift
from ...._algebra.primes import Random, Unlucky, line
from ...._arith.places import RATIONALS, Place, is_relative
from ...._arith.terms import A, Terms, X
from ...._arith.unrolling import unrolled
from ...._check.walks.model import StatedModel
from ...._check.walks.steps import End
from ...._counting.numbers import integers
from ...._counting.series import counted
from ...._runtime import progress, work
from ...._runtime.deadline import Deadline, Search
from ...._runtime.sage import Univariate
from ....errors import NotApplicableError
from .horizon import Horizon

Operator = list[nmod_poly]

_EXTENSION = 3  # the factor by which a recurrence extends the counts
_EXACT_LENGTH = 330  # up to which one exact count is cheaper than counts modulo a few primes


class _Plan(NamedTuple):
    length: int
    first_order: int
    order: int


def _relation(series: nmod_poly, order: int, length: int) -> Operator | None:
    derivatives = itertools.accumulate(range(order), lambda q, _: q.derivative(), initial=series)
    found = guessing.linear_relation(list(derivatives), length - order)
    if found is None or found[-1].is_zero():
        return None
    return [p * found[-1].leading_coefficient() ** -1 for p in found]


def _least(series: nmod_poly, orders: range, length: int) -> Operator | None:
    return next(filter(None, (_relation(series, order, length) for order in orders)), None)


def _extended(series: nmod_poly, operator: Operator, known: int, length: int) -> nmod_poly:
    """Return more terms of a series, by the recurrence of an operator that kills it."""
    prime = series.modulus()

    # As in Lemma 45, the term c t^j D^k has the shift k - j.
    by_shift: dict[int, nmod_poly] = {}
    falling = nmod_poly([1], prime)
    for k, p in enumerate(operator):
        for j, c in enumerate(p.coeffs()):
            if c:
                by_shift[k - j] = by_shift.get(k - j, 0) + falling * c
        falling *= nmod_poly([-k % prime, 1], prime)
    least = min(by_shift)
    coefficients = {
        shift - least: q.compose(nmod_poly([shift - least, 1], prime))
        for shift, q in by_shift.items()
    }

    order = max(coefficients)
    if not all(coefficients[order](index - order) for index in range(known, length)):
        raise Unlucky
    first = [series[n] for n in range(known)]
    return nmod_poly([*unrolled(coefficients, first, length - 1, zero=nmod(0, prime))], prime)


class OperatorGuesser:
    """``length`` is the greatest number of counts that has been used."""

    def __init__(self, model: StatedModel, end: End, deadline: Deadline) -> None:
        if is_relative(model.modulus):
            raise NotApplicableError("a symbolic weight stands under a root")
        self._model, self._end, self._deadline = model, end, deadline
        self._field = coefficient_field(model.modulus, len(model.names.parameters) - 1)
        self._rng = Random()
        self._exact: list[int] = []  # the first counts, times powers of the weights' denominator
        self.length = 0

    def _value(self, terms: Terms, place: Place) -> int:
        """Return a polynomial at the place, with 1 for t."""
        prime = place.prime
        point = [0, 0, place.root, *place.values]
        point.insert(self._model.time, 1)
        return sum(
            c * math.prod(pow(v, k, prime) for v, k in zip(point, e)) for e, c in terms.items()
        )

    def _series(self, place: Place, length: int) -> nmod_poly:
        model, prime = self._model, place.prime
        self._deadline.tried["terms"] = self.length = max(self.length, length)
        tops = [self._value(w, place) for w in model.weights] or [1] * len(model.steps)
        bottom = self._value(model.denominator, place) % prime if model.denominator else 1
        if not bottom:
            raise Unlucky
        weights = dict(zip(model.steps, tops))
        if model.modulus != RATIONALS or not model.is_numeric or length > _EXACT_LENGTH:
            counts = list(counted(integers(weights, prime), model.start, length - 1, self._end))
        else:
            if len(self._exact) < length:
                numbers = integers(weights, None)
                self._exact = list(counted(numbers, model.start, length - 1, self._end))
            counts = self._exact[:length]
        return nmod_poly([c * pow(bottom, -n, prime) % prime for n, c in enumerate(counts)], prime)

    def _plan(self, length: int) -> _Plan | None:
        series = self._series(self._rng.place(self._field), length)
        first = _least(series, range(math.isqrt(length) * 2 // 3 + 1), length)
        if first is None:
            return None
        longer = _extended(series, first, length, _EXTENSION * length)
        least = _least(longer, range(len(first) - 1), _EXTENSION * length) or first
        return _Plan(length, len(first) - 1, len(least) - 1)

    def _image(self, plan: _Plan, place: Place) -> Search[list[Univariate]]:
        series = self._series(place, plan.length)
        operator = _relation(series, plan.first_order, plan.length)
        if operator and plan.order < plan.first_order:
            size = _EXTENSION * plan.length
            operator = _relation(_extended(series, operator, plan.length, size), plan.order, size)
        if not operator:
            raise Unlucky
        yield work.PARI_CALL
        return [line(place.prime)([*map(int, p.coeffs())]) for p in operator]

    def _stated(self, lifted: list[Univariate]) -> tuple[Terms, ...]:
        """Return the operator with coprime integer coefficients, and with t in its place."""
        time = self._model.time
        tables = self._field.to_terms(*self._field.to_multivariate(lifted, X))
        common = math.gcd(*(c for table in tables for c in table.values()))
        return tuple(
            {(0, 0, *e[A:time], e[X], *e[time:]): c // common for e, c in q.items()} for q in tables
        )

    def holds_further(self, operator: tuple[Terms, ...], horizon: Horizon) -> bool:
        """Whether the operator kills more terms than were used, at a new prime."""
        place, time = self._rng.place(self._field), self._model.time
        length = self.length + max(self.length // 5, horizon.further_terms) + 20
        series = self._series(place, length)
        if sum(map(bool, series.coeffs())) < horizon.non_zero_terms:
            return False
        total = nmod_poly([], place.prime)
        for terms in operator:
            coefficients = [0] * (1 + max((e[time] for e in terms), default=0))
            for e, c in terms.items():
                coefficients[e[time]] += self._value({e: c}, place)
            total += nmod_poly([c % place.prime for c in coefficients], place.prime) * series
            series = series.derivative()
        return total.truncate(length - len(operator)).is_zero()

    def guesses(self, first: int, most: int | None = None) -> Iterator[tuple[Terms, ...]]:
        """Yield operators from ever more counts, from the ``first`` length on."""
        lengths = (round(first * 1.45**k) for k in itertools.count())
        for length in progress.shown(itertools.islice(lengths, most), "lengths"):
            self._rng.leave_behind()
            try:
                if plan := self._plan(length):
                    image = partial(self._image, plan)
                    search = lift(self._field, image, self._rng, self._deadline)
                    yield self._stated(self._deadline.finish(search))
            except Unlucky:
                self._deadline.tried["unlucky primes or points"] += 1
