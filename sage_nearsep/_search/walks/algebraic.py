"""Find the minimal polynomial of the series of the walks between two points.

The unknowns of Lemma 31 are Laurent series in t. Modulo a prime, Newton's method gives as many of
their terms as needed. Their algebraic equations are then guessed, and lifted to the field of the
weights. The checker proves the result without any count of agreeing terms (Lemma 32).
"""

import dataclasses
import itertools
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from flint import nmod_poly

from ..._algebra import guessing
from ..._algebra.field import Field, coefficient_field
from ..._algebra.lifting import lift
from ..._algebra.primes import Random, Unlucky, line
from ..._arith import factoring
from ..._arith.elements import Ball, Jet, ball_arithmetic, determinant, jet_arithmetic
from ..._arith.failures import Flaw
from ..._arith.field import Polynomial, to_terms
from ..._arith.meter import flaw
from ..._arith.places import Place
from ..._arith.terms import A, Exponents, TermsFraction, X, Y
from ..._check.walks.algebraic import AlgebraicEquation, frame, value_at
from ..._check.walks.model import StatedModel
from ..._check.walks.pairs import KernelCurve
from ..._check.walks.record import ModelRecord
from ..._check.walks.steps import Step
from ..._check.walks.uniformiser import Uniformiser, mirrored
from ..._runtime import limits, work
from ..._runtime.deadline import Deadline, Search
from ..._runtime.sage import Univariate
from .pairs import OTHER_POLE, Pairs, find_pairs, first_term
from .series import ModularSeries, modular_arithmetic, newton

_DEGREES = 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128  # that are tried for an equation


def _in_normal_form(pairs: Pairs) -> tuple[int, Pairs]:
    """Return the side that comes first, and the pairs as the checker takes them."""
    if any(pairs.has_other_small_root(pairs.decoupling[k][1], k) for k in (X, Y)):
        raise ValueError(f"the decoupling {OTHER_POLE}; catalytic_equation() still works")
    side = min(pairs.poles())
    if side == Y:
        (f, g), (a, b) = pairs.decoupling, pairs.invariants
        pairs = Pairs(mirrored(pairs.model), pairs.field, (b, a), ((-g[0], g[1]), (-f[0], f[1])))
    top, bottom = pairs.invariants[Y]
    value, scale = top[0] / bottom[0] if bottom[0] else 0, ~first_term(pairs.invariants[X])
    u, v = (((above - below * value) * scale, below) for above, below in pairs.invariants)
    return side, pairs._replace(invariants=(u, v))


def _isolating_balls(system: Uniformiser, deadline: Deadline) -> tuple[int, list[Ball]]:
    """Return a precision at which the system takes no value twice near the true series."""
    for precision in (round(8 * 1.4**k) for k in itertools.count()):
        deadline.check()
        balls = ball_arithmetic(system.field, precision)
        try:
            values = system.true_values(precision)
        except Flaw:  # an unknown is not yet seen to differ from 0
            continue
        jets = [Jet(value, {k: balls.one}) for k, value in enumerate(values)]
        rows = [q.slopes for q in system.equations(jets, jet_arithmetic(balls))]
        if determinant(rows, balls).excludes_zero():
            return precision, values
    raise AssertionError("the precisions have no end")


class _Guess(NamedTuple):
    """How the equations were found at the first place, so that the others need no search."""

    mixture: list[int]  # the generator z is this combination of the unknowns
    shift: int  # times this power of t
    degrees: tuple[int, int]  # of z, and of the series of the walks
    terms: int


class _Guesser:
    """The guesses at one place."""

    def __init__(
        self,
        system: Uniformiser,
        balls: list[Ball],
        end: Step | None,
        place: Place,
        deadline: Deadline,
    ) -> None:
        self._system, self._end, self._place, self._deadline = system, end, place, deadline
        self._values = [
            ModularSeries.of(ball.digits, place, ball.order, ball.precision) for ball in balls
        ]
        self._terms = 0

    def _series(self, terms: int) -> list[ModularSeries]:
        """Return the unknowns and then the series of the walks, each with so many terms."""
        wanted = terms + 20
        while terms > self._terms:
            self._deadline.tried["terms of the series modulo a prime"] = terms
            self._values = newton(self._system, self._values, self._place, wanted)
            arithmetic = modular_arithmetic(self._system.field, self._place, wanted + 50)
            walks = (
                arithmetic.zero
                if self._end is None
                else self._system.walks_to(self._end, self._values, arithmetic)
            )
            self._all = [*self._values, walks]
            self._terms = min(q.precision - min(q.order, 0) for q in self._all)
            wanted += max(terms - self._terms, 0) + 20
        return self._all

    def _generator(self, mixture: list[int], terms: int) -> ModularSeries:
        parts = [q.scaled(c) for c, q in zip(mixture, self._series(terms)) if c]
        return sum(parts[1:], parts[0])

    def _minimal(self, mixture: list[int], degree: int, terms: int) -> list[nmod_poly] | None:
        """Guess the polynomial of a combination, after t has cleared its pole."""
        z = self._generator(mixture, terms)
        return guessing.algebraic_relation(z.power_series(), degree, terms)

    def _search_minimal(self, mixture: list[int], least: int) -> tuple[list[nmod_poly], int]:
        """Return that polynomial, and the number of terms that it needed."""
        for terms in _growing(least):
            degree = max(d for d in _DEGREES if 2 * d * d <= terms)
            self._deadline.tried["degree of the guessed equation"] = degree
            if found := self._minimal(mixture, degree, terms):
                return found, terms
        raise AssertionError("the sizes have no end")

    def _expressed(
        self, mixture: list[int], degree: int, terms: int
    ) -> list[list[nmod_poly]] | None:
        """Guess each unknown, times a power of t, as a polynomial in z over a denominator."""
        basis, found = (
            guessing.powers(self._generator(mixture, terms).power_series(), degree, terms),
            [],
        )
        for value in self._series(terms)[:-1]:
            relation = guessing.linear_relation([*basis, -value.power_series()], terms)
            if relation is None or relation[-1].is_zero():
                return None
            found.append(relation)
        return found

    def explore(self, rng: Random) -> _Guess:
        """Find a generator of small size. One of the unknowns will do, as a rule."""
        count, terms, singles = len(self._values), 60, []
        for k in range(count + 1):
            mixture = [int(j == k) for j in range(count + 1)]
            found, terms = self._search_minimal(mixture, terms)
            singles.append((-len(found), max(q.degree() for q in found), mixture))
        walks = -singles.pop()[0] - 1
        mixture = min(singles)[2]
        while True:
            found, terms = self._search_minimal(mixture, terms)
            degree, height = len(found) - 1, max(q.degree() for q in found)
            for size in _growing(terms):
                if self._expressed(mixture, degree, size):
                    return _Guess(
                        mixture, self._generator(mixture, size).shift, (degree, walks), size
                    )
                if size > (degree + 1) * (2 * degree * height + 100):  # beyond any discriminant
                    break
            mixture = [*rng.values(count, 5), 0]

    def polynomials(self, guess: _Guess) -> list[list[nmod_poly]]:
        """Return the polynomials of z, of the series of the walks, and of each unknown."""
        last = [0] * len(self._values) + [1]
        extension = self._minimal(guess.mixture, guess.degrees[0], guess.terms)
        equation = self._minimal(last, guess.degrees[1], guess.terms)
        values = self._expressed(guess.mixture, guess.degrees[0], guess.terms)
        if not (extension and equation and values):
            raise Unlucky
        for relation, series in zip(values, self._series(guess.terms)):
            relation[-1] = relation[-1].left_shift(series.shift)
        scaled = (
            [c * group[-1].leading_coefficient() ** -1 for c in group]
            for group in (extension, equation, *values)
        )
        return list(scaled)


def _growing(terms: int) -> Iterator[int]:
    while True:
        yield terms
        terms = terms * 3 // 2


def _in_z(field: Field, coefficients: list[Univariate]) -> Polynomial:
    """Return the polynomial in x and t, given the coefficients of the powers of x."""
    constants, ring = coefficient_field(field.modulus), field.flint.ring
    table: dict[Exponents, Any] = {
        (k, 0, e[A], e[X]): c
        for k, q in enumerate(coefficients)
        for e, c in constants.to_flint(constants.to_multivariate([q], X)[0]).terms()
    }
    return ring.from_dict(table)


def _fraction(top: Polynomial, bottom: Polynomial) -> TermsFraction:
    above, below = factoring.joint_terms(top, bottom)
    return above, below


def _with_root(proof: AlgebraicEquation, system: Uniformiser, z: Ball) -> AlgebraicEquation:
    """Add so many terms of the root z that the checker can tell the solution from all others."""
    field, extension = system.field, system.field.polynomial(proof.extension)
    t, digits = field.ring.gen(Ball.TIME), z.precision
    while digits <= limits.EQUATION_PRECISION:
        candidate = dataclasses.replace(
            proof, root=_fraction(z.digits * t ** max(z.order, 0), t**0)
        )
        try:
            candidate.check_series(system)
        except Flaw:
            digits = 3 * digits // 2 + 1
        else:
            return candidate
        balls = ball_arithmetic(field, 3 * digits)
        for _ in range(2):  # Newton's method
            z = z.at_precision(3 * digits)
            jet = value_at(extension, Jet(z, {0: balls.one}), jet_arithmetic(balls))
            z = (z - jet.value * jet.slopes[0].inverse()).at_precision(digits)
    raise Unlucky


def find_algebraic_equation(given: StatedModel, end: Step, deadline: Deadline) -> ModelRecord:
    """Return the checked certificate."""
    if given.names.parameters != ("t",):
        raise ValueError(
            "the algebraic equation needs weights that are numbers; give the symbolic ones values "
            "with specialize(), or ask catalytic_equation()"
        )
    if sum(end) > limits.UNKNOWNS:
        raise limits.too_large("the distance of the end from the origin", limits.UNKNOWNS)
    side, pairs = _in_normal_form(find_pairs(given, deadline))
    field, stated = pairs.field, (pairs.stated(pairs.invariants), pairs.stated(pairs.decoupling))
    system, point = (
        Uniformiser(KernelCurve(pairs.model, field.flint), *stated),
        frame(given, end, side)[1],
    )
    precision, balls = _isolating_balls(system, deadline)
    constants, rng = coefficient_field(field.modulus), Random()

    def attempt() -> AlgebraicEquation:
        guess = _Guesser(system, balls, point, rng.place(constants), deadline).explore(rng)

        def recipe(place: Place) -> Search[list[Univariate]]:
            groups = _Guesser(system, balls, point, place, deadline).polynomials(guess)
            yield work.PARI_CALL
            return [line(place.prime)([*map(int, c.coeffs())]) for group in groups for c in group]

        parts = iter(deadline.finish(lift(constants, recipe, rng, deadline)))
        extension, equation = (
            _in_z(field, [*itertools.islice(parts, d + 1)]) for d in guess.degrees
        )
        values = tuple(
            _fraction(
                _in_z(field, [*itertools.islice(parts, guess.degrees[0])]),
                _in_z(field, [next(parts)]),
            )
            for _ in balls
        )
        arithmetic = ball_arithmetic(field.flint, precision)
        z = sum(
            (ball * arithmetic.number(c) for c, ball in zip(guess.mixture, balls)), arithmetic.zero
        )
        z *= arithmetic.scalar(field.flint.ring.gen(Ball.TIME) ** guess.shift, extension**0)
        proof = AlgebraicEquation(
            end, to_terms(equation), side, *stated, to_terms(extension), ({}, {}), values, precision
        )
        return deadline.guard(partial(_with_root, proof, system, z))

    while True:
        rng.leave_behind()
        try:
            record = ModelRecord(given, attempt())
        except Unlucky:
            deadline.tried["unlucky primes or points"] += 1
            continue
        deadline.tried["candidates that reached the exact check"] += 1
        if not flaw(record.check, deadline):
            return record
        rng.caution *= 2
