"""Solve a system in algebraic functions of t, and find the minimal polynomial of its series.

The unknowns are Laurent series in t. Their algebraic equations are guessed modulo primes, and
lifted to the field of the weights. The checker proves the result without counting agreeing terms.
"""

import dataclasses
import itertools
from functools import partial
from typing import Any, TypeVar

from flint import fmpq

from ...._algebra.field import Field, coefficient_field
from ...._algebra.lifting import lift
from ...._algebra.primes import Random, Unlucky, line
from ...._arith import factoring
from ...._arith.elements import Ball, Jet, ball_arithmetic, exact_arithmetic, jet_arithmetic
from ...._arith.failures import Flaw
from ...._arith.field import FlintField, FlintFraction, Polynomial, swapped, to_terms
from ...._arith.meter import Meter, flaw
from ...._arith.places import Place
from ...._arith.terms import XY, A, Exponents, Terms, TermsFraction, X, Y
from ...._check.walks.algebraic.solved import value_at
from ...._check.walks.algebraic.systems import System
from ...._check.walks.kinds import AlgebraicProof, HalfPlaneProof
from ...._check.walks.model import StatedModel
from ...._check.walks.record import ModelRecord
from ...._runtime import limits, work
from ...._runtime.deadline import Deadline, Search
from ...._runtime.sage import Univariate
from .guessing import Guesser, PrimitiveElement, Relation

Proof = TypeVar("Proof", AlgebraicProof, HalfPlaneProof)

# The parts of a proof that ``solved`` fills in.
UNSOLVED: dict[str, Any] = {
    "equation": {},
    "extension": {},
    "root": ({}, {}),
    "values": (),
    "precision": 0,
}


def isolating_balls(system: System, deadline: Deadline) -> tuple[int, list[Ball]]:
    """Return a precision at which the system has only one solution near the true series."""
    for precision in (round(8 * 1.4**k) for k in itertools.count()):
        deadline.check()
        try:
            values = system.true_values(precision)
        except Flaw:  # an unknown is not yet seen to differ from 0
            continue
        if system.isolates(values, ball_arithmetic(system.field, precision)):
            return precision, values
    raise AssertionError("the precisions have no end")


def _in_z(field: Field, coefficients: list[Univariate]) -> Polynomial:
    """Return the polynomial in x and t, given the coefficients of the powers of x."""
    constants, ring = coefficient_field(field.modulus), field.flint.ring
    table: dict[Exponents, fmpq] = {
        (k, 0, e[A], e[X]): c
        for k, q in enumerate(coefficients)
        for e, c in constants.to_flint(constants.to_multivariate([q], X)[0]).terms()
    }
    return ring.from_dict(table)


def _fraction(top: Polynomial, bottom: Polynomial) -> TermsFraction:
    above, below = factoring.joint_terms(top, bottom)
    return above, below


def _stated_solution(
    field: Field, z: PrimitiveElement, lifted: list[Univariate]
) -> tuple[Terms, list[TermsFraction]]:
    """Return the extension and the unknowns, given all their coefficients in a row."""
    size = z.degree + 1
    extension = _in_z(field, lifted[:size])
    stated = to_terms(extension)
    # In a denominator, y is the derivative of the stated extension, which has other coefficients.
    scale = extension.leading_coefficient() / field.flint.polynomial(stated).leading_coefficient()
    derivative = scale * field.flint.ring.gen(Y) if z.has_kronecker_form else 1
    values = []
    for k in range(size, len(lifted), size):
        *top, bottom = lifted[k : k + size]
        values.append(_fraction(_in_z(field, top), _in_z(field, [bottom]) * derivative))
    return stated, values


def _power_of_t(field: FlintField, exponent: int) -> FlintFraction:
    t = field.ring.gen(Ball.TIME)
    return t ** max(exponent, 0), t ** max(-exponent, 0)


def _with_equation(proof: Proof, system: System, z: PrimitiveElement) -> Proof:
    """Add the series of the walks in the extension, and its minimal polynomial."""
    field = system.field
    x, y = field.ring.gens()[XY]
    extension = field.polynomial(proof.extension)
    exact = exact_arithmetic(field, extension)
    if z.factors:
        values = [exact.scalar(*map(field.polynomial, value)) for value in proof.values]
        series = system.series(values, exact)
    else:
        series = exact.scalar(x, x**0) * exact.scalar(*_power_of_t(field, -z.shift))
    # The resultant is a power of the minimal polynomial, with y in the place of Q.
    bottom = exact.scalar(series.bottom, x**0)
    power = field.resultant(extension, bottom.top * y - series.top * bottom.bottom, X)
    equation = factoring.squarefree_part(field, swapped(power))
    stated = *proof.values, _fraction(series.top, series.bottom)
    return dataclasses.replace(proof, equation=to_terms(equation), values=stated)


def _first_terms(system: System, z: PrimitiveElement, precision: int) -> Ball:
    """Return a ball round the true generator."""
    balls = ball_arithmetic(system.field, precision)
    unknowns = system.true_values(precision)
    total: Ball = balls.zero
    if not z.factors:
        total = system.series(unknowns, balls)
    for factor, unknown in zip(z.factors, unknowns):
        if factor:
            total += unknown * balls.number(factor)
    total *= balls.scalar(*_power_of_t(system.field, z.shift))
    return total


def _isolated_root(proof: Proof, system: System, z: PrimitiveElement) -> Ball:
    """Return a ball round z on which the derivative of its polynomial is not 0."""
    extension = system.field.polynomial(proof.extension)
    precision = proof.precision
    while precision <= limits.EQUATION_PRECISION:
        ball = _first_terms(system, z, precision)
        slope = value_at(extension.derivative(X), ball, ball_arithmetic(system.field, precision))
        if slope.excludes_zero():
            return ball
        precision = 3 * precision // 2
    raise Unlucky


def _with_root(proof: Proof, system: System, generator: PrimitiveElement) -> Proof:
    """Add so many terms of the root z that the checker can tell the solution from all others."""
    z = _isolated_root(proof, system, generator)
    field, extension = system.field, system.field.polynomial(proof.extension)
    t, digits = field.ring.gen(Ball.TIME), z.precision
    while digits <= limits.EQUATION_PRECISION:
        first_terms = z.digits * t ** max(z.order, 0)
        candidate = dataclasses.replace(proof, root=_fraction(first_terms, t**0))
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


def _images(groups: list[Relation], place: Place) -> list[Univariate]:
    return [line(place.prime)([*map(int, part.coeffs())]) for group in groups for part in group]


def solved(model: StatedModel, bare: Proof, deadline: Deadline) -> Proof:
    """Return the checked proof, given one that says only what its system is."""
    system = bare.system(model, Meter())
    field = coefficient_field(model.modulus, 1)
    precision, balls = isolating_balls(system, deadline)
    constants, rng = coefficient_field(field.modulus), Random()

    def attempt() -> Proof:
        plan = Guesser(system, balls, rng.place(constants), deadline).explore(rng)

        def recipe(place: Place) -> Search[list[Univariate]]:
            groups: list[Relation] = Guesser(system, balls, place, deadline).solution(plan)
            yield work.PARI_CALL
            return _images(groups, place)

        lifted = deadline.finish(lift(constants, recipe, rng, deadline))
        extension, values = _stated_solution(field, plan.generator, lifted)
        proof = dataclasses.replace(
            bare, extension=extension, values=tuple(values), precision=precision
        )
        proof = deadline.guard(partial(_with_root, proof, system, plan.generator))
        return deadline.guard(partial(_with_equation, proof, system, plan.generator))

    while True:
        rng.leave_behind()
        try:
            proof = attempt()
        except Unlucky:
            deadline.tried["unlucky primes or points"] += 1
            continue
        deadline.tried["candidates that reached the exact check"] += 1
        if not flaw(ModelRecord(model, proof).check, deadline):
            return proof
        rng.caution *= 2
